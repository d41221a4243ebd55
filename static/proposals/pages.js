// A part fades from the moment that either side changes until it is drawn again, which may take seconds.
import { isOnItsWay } from "../documents/live.js";

document.body.addEventListener("wingspar:changed", () => {
  for (const part of document.querySelectorAll(".proposal [data-live]")) if (isOnItsWay(part)) part.classList.add("behind");
});
