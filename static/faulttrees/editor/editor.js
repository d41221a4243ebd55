// Starts the editor, and leads clicks to its actions.
import { page } from "../../documents/api.js";
import { element } from "../../documents/notices.js";
import { leadUndoTo, steps } from "../../documents/undoing.js";
import { ACTIONS, applies, keysOf, perform } from "./actions.js";
import "./dragging.js";
import { otherDocuments } from "./edits.js";
import "./faults.js";
import "./filling.js";
import "./keyboard.js";
import { refreshResult, showCutSet } from "./results.js";
import { address, catchUp, events, fetchAround, ifAllGoesWell, inTurn, redraw, select, settings, state } from "./state.js";
import { bringIntoView, keepWhole, surface } from "./viewport.js";
import { follow, followBack, placeAt, revealUnder } from "./walking.js";

const buttons = [...document.querySelectorAll("[data-action]")];

// A step before the click may since have led to another part of the drawing.
const selectClicked = (place) => (state.places.has(place.id) ? select(state.places.get(place.id)) : fetchAround(place));

// The first click of two may open the side panel, and so move the box away from the second.
let clicked = null;

surface.addEventListener("click", ({ target, detail }) => {
  if (detail > 1) return;
  const place = placeAt(target);
  clicked = place && target;
  if (!place) return;
  const go = target.closest(".back") ? followBack : target.closest(".follow") && place.state !== "event" ? follow : null;
  inTurn(() => selectClicked(place));
  if (go) ifAllGoesWell(() => go(state.selected));
});

surface.addEventListener("dblclick", () => {
  if (!clicked || clicked.closest(".follow, .back")) return;
  perform(clicked.closest(".symbol") && state.selected?.hasInputs ? ACTIONS.fold : (ACTIONS.rename ?? ACTIONS.details));
});

surface.addEventListener("contextmenu", (event) => {
  event.preventDefault();
  const place = placeAt(event.target);
  if (place) inTurn(() => selectClicked(place));
  perform(ACTIONS.menu, event.button === 2 ? { left: event.clientX + 6, top: event.clientY + 6 } : undefined);
});

for (const button of buttons) {
  const action = ACTIONS[button.dataset.action];
  if (keysOf(action)) button.title = `${action.label} (${keysOf(action)})`;
  button.addEventListener("click", () => {
    const { left, bottom } = button.getBoundingClientRect();
    surface.focus({ preventScroll: true });
    perform(action, { left, top: bottom + 8 });
  });
}

document.getElementById("style")?.addEventListener("change", ({ target }) => (location.search = `?style=${target.value}`));

document.getElementById("panel").addEventListener("keydown", ({ key, target }) => {
  // In a field with typed text, Esc first takes that back.
  if (key === "Escape" && !("typed" in target.dataset)) surface.focus({ preventScroll: true });
});

function describeSelection() {
  const place = state.selected;
  const link = (key) => element("a", { className: "key", href: `/p/${page.project}/d/${key}/diagram/?select=${place.key}` }, key);
  const others = place ? otherDocuments(place).flatMap((key) => [" ", link(key)]) : [];
  const sharing = others.length ? [element("span", { className: "badge doubt" }, "Shared"), " with", ...others, " · "] : [];
  document.getElementById("selection-note").replaceChildren(...sharing, place ? `${place.name || place.key} ${place.text}` : "");
  for (const button of buttons) button.disabled = !applies(ACTIONS[button.dataset.action]);
}

events.addEventListener("selected", describeSelection);
steps.addEventListener("change", describeSelection);
if (ACTIONS.undo) leadUndoTo((way) => perform(ACTIONS[way]));
events.addEventListener("drawn", () => {
  document.getElementById("nothing").hidden = state.places.size > 0;
  document.getElementById("stack-note")?.toggleAttribute("hidden", !state.perRow);
  const note = document.getElementById("focus-note");
  note.hidden = !state.focus;
  note.firstChild.textContent = `Only ${state.focus} and what is under it.`;
  document.getElementById("download")?.setAttribute("href", `${address}/download/?style=${settings.style}&focus=${state.focus}`);
});

let pause;

function catchUpSoon(milliseconds) {
  clearTimeout(pause);
  pause = setTimeout(async () => (await catchUp()) || catchUpSoon(1000), milliseconds);
}

document.body.addEventListener("wingspar:wrote", ({ detail }) => detail?.action && !detail.shown && catchUpSoon(0));
document.body.addEventListener("wingspar:changed", () => {
  refreshResult(250);
  catchUpSoon(200);
});

// The side panel takes its room from the drawing.
let width = surface.clientWidth;
new ResizeObserver(() => {
  keepWhole({ resized: true });
  if (state.selected && surface.clientWidth < width) bringIntoView(state.selected.element);
  width = surface.clientWidth;
}).observe(surface);

surface.focus({ preventScroll: true });
inTurn(async () => {
  const asked = new URLSearchParams(location.search);
  await redraw();
  refreshResult();
  if (asked.get("select")) await revealUnder(asked.get("select"), asked.get("under") ?? "");
  showCutSet();
});
