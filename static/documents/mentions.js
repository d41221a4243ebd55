// Offers the project's members while an @ is being typed in a comment.
import { page, request } from "./api.js";
import { element } from "./notices.js";

const BEGUN = /(?<!\w)@([\w.+-]*)$/;
const MOST = 8;
let members;

async function readMembers(address = `/api/v1/projects/${page.project}/members/`) {
  const answer = await request("GET", address);
  return [...answer.results, ...(answer.next ? await readMembers(new URL(answer.next).pathname + new URL(answer.next).search) : [])];
}

document.body.addEventListener("input", async ({ target: field }) => {
  if (!field.matches("[data-mentions]")) return;
  const begun = () => field.value.slice(0, field.selectionStart).match(BEGUN);
  // A supplier may not list them.
  const all = begun() ? await (members ??= readMembers().catch(() => [])) : [];
  field.form.querySelector(".mentions")?.remove();
  const found = begun();
  if (!found) return;
  const buttons = all
    .filter(({ username, name }) => `${username} ${name}`.toLowerCase().includes(found[1].toLowerCase()))
    .slice(0, MOST)
    .map(({ username, name }) => {
      const onclick = () => {
        field.setRangeText(`@${username} `, found.index, found.index + found[0].length, "end");
        offer.remove();
        field.focus();
      };
      return element("button", { type: "button", className: "small", title: `@${username}`, onclick }, name);
    });
  const offer = element("div", { className: "row mentions" }, ...buttons);
  if (buttons.length) field.after(offer);
});
