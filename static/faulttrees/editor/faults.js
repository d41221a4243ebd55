// Marks the boxes that have an error. They come with the count of findings, so the server checks nothing twice.
import { events, state } from "./state.js";

const head = document.getElementById("document-state");
const note = document.getElementById("fault-note");
const uncheckedNote = document.getElementById("unchecked-note");
const QUIET = 2000;
// Checking a large tree again waits so many times as long as it took, to leave the server to the others.
const RESTS = 4;
let faulty = new Set();
// Of a large tree, which is checked only when the editing pauses. `changes` counts those in the project.
const late = { changes: 0, checked: -1, pause: QUIET, timer: null, isOnItsWay: false };

function mark() {
  for (const { element, key } of state.places.values()) {
    element.classList.toggle("faulty", faulty.has(key));
    element.classList.toggle("doubted", faulty.size > 0 && key === state.top);
    element.ariaInvalid = faulty.has(key) ? "true" : null;
  }
  note.hidden = !faulty.size;
}

function markFrom(part) {
  faulty = new Set(part.querySelector("[data-faulty]")?.dataset.faulty.split(" "));
  mark();
}

const isLarge = () => Boolean(head.querySelector("[data-unchecked]"));

function checkSoon() {
  clearTimeout(late.timer);
  uncheckedNote.hidden = !isLarge() || late.checked === late.changes;
  if (!uncheckedNote.hidden && !late.isOnItsWay && !document.hidden) late.timer = setTimeout(check, late.pause);
}

async function check() {
  const [changes, start] = [late.changes, Date.now()];
  late.isOnItsWay = true;
  const response = await fetch(`${head.dataset.live}&checked`).catch(() => null);
  const html = response?.ok ? await response.text().catch(() => null) : null;
  late.isOnItsWay = false;
  late.pause = html === null ? 2 * late.pause : Math.max(QUIET, RESTS * (Date.now() - start));
  if (html !== null && isLarge()) {
    late.checked = changes;
    markFrom(new DOMParser().parseFromString(html, "text/html"));
  }
  checkSoon();
}

function readFaults() {
  if (!isLarge()) markFrom(head);
  checkSoon();
}

document.body.addEventListener("wingspar:changed", () => {
  late.changes += 1;
  checkSoon();
});
document.addEventListener("visibilitychange", checkSoon);
new MutationObserver(readFaults).observe(head, { childList: true, subtree: true });
events.addEventListener("drawn", mark);
readFaults();
