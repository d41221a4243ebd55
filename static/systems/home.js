// Each part of the home answers at once, and names the address that works out what it has left for later.
import { redraw } from "../documents/live.js";

async function goOnChecking() {
  const note = document.querySelector("[data-live] [data-unfinished]");
  if (note) {
    const part = note.closest("[data-live]");
    if (note.dataset.unfinished) await fetch(note.dataset.unfinished).catch(() => null);
    await redraw(part);
  }
  setTimeout(goOnChecking, 300);
}

goOnChecking();
