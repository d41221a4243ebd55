// Marks the boxes that have an error. They come with the count of findings, so the server checks nothing twice.
import { events, state } from "./state.js";

const head = document.getElementById("document-state");
const note = document.getElementById("fault-note");
let faulty = new Set();

function mark() {
  for (const { element, key } of state.places.values()) {
    element.classList.toggle("faulty", faulty.has(key));
    element.classList.toggle("doubted", faulty.size > 0 && key === state.top);
    element.ariaInvalid = faulty.has(key) ? "true" : null;
  }
  note.hidden = !faulty.size;
}

function readFaults() {
  faulty = new Set(head.querySelector("[data-faulty]")?.dataset.faulty.split(" "));
  mark();
}

new MutationObserver(readFaults).observe(head, { childList: true, subtree: true });
events.addEventListener("drawn", mark);
readFaults();
