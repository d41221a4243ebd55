// Starts the editor, and leads keys and clicks to its actions.
import { page } from "../../documents/api.js";
import { element } from "../../documents/notices.js";
import { ACTIONS, applies, keysOf, perform } from "./actions.js";
import "./dragging.js";
import { otherDocuments } from "./edits.js";
import { refreshResult, showCutSet } from "./results.js";
import { address, events, inTurn, redraw, select, settings, state } from "./state.js";
import { bringIntoView, surface } from "./viewport.js";
import { follow, followBack, placeAt, revealUnder } from "./walking.js";

const BY_KEY = new Map(Object.values(ACTIONS).flatMap((action) => action.keys.map((key) => [key, action])));
const buttons = [...document.querySelectorAll("[data-action]")];

function nameOf({ key, ctrlKey, metaKey, shiftKey, altKey }) {
  // Which signs need Shift or AltGr depends on the keyboard.
  if (/^[^a-z ]$/i.test(key) && !metaKey && (altKey || !ctrlKey)) return key;
  const name = key === " " ? "Space" : key.length === 1 ? key.toUpperCase() : key;
  return `${altKey ? "Alt+" : ""}${ctrlKey || metaKey ? "Ctrl+" : ""}${shiftKey ? "Shift+" : ""}${name}`;
}

surface.addEventListener("keydown", (event) => {
  const action = BY_KEY.get(nameOf(event));
  if (!action) return;
  event.preventDefault();
  // A held Delete would eat its way up the tree.
  if (!event.repeat || action !== ACTIONS.remove) perform(action);
});

surface.addEventListener("click", ({ target, detail }) => {
  const place = placeAt(target);
  if (!place || detail > 1) return;
  const go = target.closest(".back") ? followBack : target.closest(".follow") && place.state !== "event" ? follow : null;
  inTurn(() => {
    const current = state.places.get(place.id);
    if (current) select(current);
    return current && go?.(current);
  });
});

surface.addEventListener("dblclick", ({ target }) => {
  if (!placeAt(target) || target.closest(".follow, .back")) return;
  perform(target.closest(".symbol") && state.selected?.children.length ? ACTIONS.fold : (ACTIONS.rename ?? ACTIONS.details));
});

surface.addEventListener("contextmenu", (event) => {
  event.preventDefault();
  const place = placeAt(event.target);
  if (place) select(place);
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

function describeSelection() {
  const place = state.selected;
  const link = (key) => element("a", { className: "key", href: `/p/${page.project}/d/${key}/diagram/?select=${place.key}` }, key);
  const others = place ? otherDocuments(place).flatMap((key) => [" ", link(key)]) : [];
  const sharing = others.length ? [element("span", { className: "badge doubt" }, "Shared"), " with", ...others, " · "] : [];
  document.getElementById("selection-note").replaceChildren(...sharing, place ? `${place.key} ${place.text}` : "");
  for (const button of buttons) button.disabled = !applies(ACTIONS[button.dataset.action]);
}

events.addEventListener("selected", describeSelection);
events.addEventListener("drawn", () => {
  document.getElementById("nothing").hidden = state.places.size > 0;
  const note = document.getElementById("focus-note");
  note.hidden = !state.focus;
  note.firstChild.textContent = `Only ${state.focus} and what is under it.`;
  document.getElementById("download")?.setAttribute("href", `${address}/download/?style=${settings.style}&focus=${state.focus}`);
});

let pause;

document.body.addEventListener("wingspar:wrote", ({ detail }) => {
  // The editor's own changes bring their drawing with them; one from the side panel does not.
  if (detail?.action && !detail.shown) events.dispatchEvent(new Event("outdated"));
});
document.body.addEventListener("wingspar:changed", () => {
  refreshResult(250);
  clearTimeout(pause);
  pause = setTimeout(() => inTurn(() => redraw().catch(() => {})), 200);
});

// The side panel takes its room from the drawing.
let width = surface.clientWidth;
new ResizeObserver(() => {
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
