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
