// Chooses the record to trace, or one more record for an impact preview.
import { page, pickRecord } from "../documents/api.js";
import { element } from "../documents/notices.js";

document.querySelector("[data-traces]")?.addEventListener("click", async () => {
  const key = await pickRecord();
  if (key) location.href = `/p/${page.project}/r/${key}/trace/`;
});

document.querySelector("[data-supposes]")?.addEventListener("click", async ({ target: { form } }) => {
  const key = await pickRecord();
  if (!key) return;
  form.append(element("input", { type: "hidden", name: "record", value: key }));
  form.submit();
});

document.querySelector(".trace [aria-current]")?.scrollIntoView({ block: "nearest", inline: "center" });
