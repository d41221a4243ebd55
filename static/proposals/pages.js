// A part fades from the moment that either side changes until it is drawn again, which may take seconds.
import { isOnItsWay } from "../documents/live.js";

document.body.addEventListener("wingspar:changed", () => {
  for (const part of document.querySelectorAll(".proposal [data-live]")) if (isOnItsWay(part)) part.classList.add("behind");
});

// A wide drawing opens on its first marked box.
function showMarks({ target }) {
  for (const frame of target.matches("details[open]") ? target.querySelectorAll(".scrolled") : []) {
    const marked = [...frame.querySelectorAll("text")].find((text) => /^(added|removed|changed)( ·|$)/.test(text.textContent));
    if (marked) frame.scrollLeft += marked.getBoundingClientRect().left - frame.getBoundingClientRect().left - frame.clientWidth / 2;
  }
}
document.body.addEventListener("toggle", showMarks, { capture: true });

// Text that is not sent yet outlives a merge, and a look at a record. It is kept for this browser tab.
const DRAFTS = ".proposal textarea[id]";
const draftName = (field) => `draft:${document.body.dataset.user}:${location.pathname}:${field.id}`;
for (const field of document.querySelectorAll(DRAFTS)) {
  const draft = sessionStorage.getItem(draftName(field));
  if (draft === null || draft === field.value) continue;
  field.value = draft;
  field.closest("details")?.setAttribute("open", "");
}
addEventListener("pagehide", () => {
  for (const field of document.querySelectorAll(DRAFTS)) {
    if (field.value === field.defaultValue || "posted" in field.dataset) sessionStorage.removeItem(draftName(field));
    else sessionStorage.setItem(draftName(field), field.value);
  }
});

// The parts that come after the page would push what the address names out of view.
const keepInView = new ResizeObserver(() => document.getElementById(location.hash.slice(1))?.scrollIntoView());
const follow = () => location.hash && keepInView.observe(document.querySelector(".page.proposal"));
for (const name of ["wheel", "pointerdown", "keydown"]) addEventListener(name, () => keepInView.disconnect(), { passive: true });
addEventListener("hashchange", follow);
follow();

// Else the table and the downloads would be of other options than those that are ticked.
document.body.addEventListener("change", ({ target }) => target.closest("form.options")?.requestSubmit());
