// Fetches more of a large drawing before the view or the selection reaches the edge of what the page has.
import { events, isIdle, redrawAside, state } from "./state.js";
import { canvas, surface } from "./viewport.js";
import { covers } from "./window.js";

const [FIRST_RETRY_MS, LONGEST_RETRY_MS] = [250, 8000];
let timer;
let fetching = false;

const isFilled = () => covers(state.area) && (state.selected?.surrounded ?? true);

function mayDraw({ action }) {
  // Drawing under a pressed box would swallow its click.
  if (!surface.matches(".dragging") && canvas.querySelector(".place:active")) return false;
  // Under an open form, another's change must not pass for one that the user has seen.
  return isIdle() || action === state.action;
}

async function fill(lastPause) {
  // A step that is on its way brings its own drawing.
  if (fetching || isFilled() || !(isIdle() || document.querySelector("dialog[open]"))) return;
  fetching = true;
  const outcome = await redrawAside({}, mayDraw).finally(() => (fetching = false));
  fillSoon(outcome === "refused" ? Math.min(2 * lastPause || FIRST_RETRY_MS, LONGEST_RETRY_MS) : 0);
}

function fillSoon(pause = 0) {
  clearTimeout(timer);
  timer = setTimeout(fill, pause, pause);
}

canvas.addEventListener("moved", () => fillSoon());
events.addEventListener("stepped", () => fillSoon());
new ResizeObserver(() => fillSoon()).observe(surface);
