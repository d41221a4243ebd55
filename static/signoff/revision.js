// A revision under review: a record's key opens it in the side panel, at its comments.
import { select } from "../documents/api.js";
import { element } from "../documents/notices.js";

const own = new Set(JSON.parse(document.getElementById("own-keys").textContent));
const panel = document.getElementById("panel");

for (const cell of document.querySelectorAll(".report tr > :first-child")) {
  const text = cell.textContent.trim();
  // A table of verdicts shows the failure condition's key, but is made of the records that judge them.
  const key = (text && cell.closest("[data-row]")?.dataset.row) || text;
  if (own.has(key)) cell.replaceChildren(element("button", { className: "record-key", value: key, title: `Comment on ${key}` }, text));
}

document.querySelector(".revision").addEventListener("click", ({ target }) => {
  if (!target.matches(".record-key")) return;
  new MutationObserver((_, observer) => {
    observer.disconnect();
    document.getElementById(`panel-comment-${target.value}`)?.focus();
  }).observe(panel, { childList: true });
  select(target.value, { open: true });
});
