// What is drawn and selected, and the requests that change it.
import { Refusal, csrfToken, page, request, select as showInPanel, toast } from "../../documents/api.js";
import { fieldsStored } from "../../documents/record-form.js";
import { completeInView, setMarkup } from "./detail.js";
import * as viewport from "./viewport.js";
import { canvas, surface } from "./viewport.js";

export const settings = JSON.parse(document.getElementById("editor-settings").textContent);
export const canEdit = page.canEdit && settings.style !== "success";
export const address = `/p/${page.project}/d/${page.document}/drawing`;
/** Fires "drawn", "completed" (see detail.js) and "selected"; and "outdated" when an edit of this page may have changed the numbers. */
export const events = new EventTarget();
export const state = { places: new Map(), selected: null, top: "", focus: "", lit: [], cutSet: [] };

// What is folded outlasts a visit to another tab, unless so much is open that the page would be slow to come back.
const MOST_BOXES_REMEMBERED = 500;
const [opened = [], folded = []] = JSON.parse(sessionStorage.getItem(address)) ?? [];
Object.assign(state, { opened: new Set(opened), folded: new Set(folded) });
addEventListener("pagehide", () => {
  const folds = state.places.size > MOST_BOXES_REMEMBERED ? [] : [[...state.opened], [...state.folded]];
  sessionStorage.setItem(address, JSON.stringify(folds));
});

let turns = Promise.resolve();
let waiting = 0;
let drawings = 0;
let markup = null;
// The project's last action that the drawing has.
let drawnAction = null;
let completing = 0;
let panelFollows = false;
// How many changes the side panel has stored, and how many of those the drawing has.
const panelChanges = { stored: 0, drawn: 0 };

document.body.addEventListener("wingspar:wrote", ({ detail }) => {
  // The editor's own changes bring their drawing with them.
  if (!detail?.action || detail.shown) return;
  panelChanges.stored += 1;
  events.dispatchEvent(new Event("outdated"));
});

/** A step on the drawing from before would offer old values, and be refused as a conflict with the user's own change. */
async function takeInPanelChanges() {
  await fieldsStored();
  // Without the server the step still runs, and so keeps what was typed.
  if (panelChanges.drawn < panelChanges.stored) await redraw().catch(() => null);
}

/** Steps run one after another, each on the selection that the last one left, so a quick typist need not wait. */
export function inTurn(step) {
  waiting += 1;
  turns = turns
    .then(takeInPanelChanges)
    .then(step)
    .catch((fault) => {
      if (!(fault instanceof Refusal)) console.error(fault);
      toast(fault.message, "bad");
    })
    .finally(() => (waiting -= 1));
  return turns;
}

export async function read(path, body) {
  const headers = { Accept: "application/json", "Content-Type": "application/json", "X-CSRFToken": csrfToken() };
  const options = body ? { method: "POST", headers, body: JSON.stringify(body) } : { headers };
  const response = await fetch(`${address}/${path}`, options).catch(() => null);
  const answer = await response?.json().catch(() => null);
  if (response?.ok && answer) return answer;
  throw new Refusal(answer?.message ? answer : { code: "offline", message: "The drawing could not be loaded." });
}

export const spotOf = (place) => ({ gate: place?.parent?.key ?? "", key: place?.key ?? "" });
export const isOwnGate = (place) => place?.record === "gate" && !place.home;
export const boxOf = (place) => place.element.querySelector(".box");

/** The place of a record; for a gate, the one that has its inputs. */
export function placeOf(key) {
  const all = [...state.places.values()].filter((place) => place.key === key);
  return all.find((place) => place.state !== "again") ?? all[0];
}

export function select(place, { panel = true, centred = false } = {}) {
  state.selected?.element.classList.remove("selected");
  state.selected?.element.removeAttribute("aria-selected");
  state.selected = place ?? null;
  panelFollows ||= panel;
  if (place) {
    place.element.classList.add("selected");
    place.element.setAttribute("aria-selected", "true");
    if (panel) viewport.bringIntoView(place.element, centred);
  }
  surface.setAttribute("aria-activedescendant", place?.element.id ?? "");
  if (panelFollows) showInPanel(place?.record ? place.key : null);
  events.dispatchEvent(new Event("selected"));
}

function view(more) {
  const { focus, opened, folded, cutSet } = state;
  return { drawn_as: settings.style, focus, opened: [...opened], folded: [...folded], cut_set: cutSet, ...more };
}

function index(places) {
  const elements = new Map([...canvas.querySelectorAll("[data-place]")].map((one) => [one.dataset.place, one]));
  // The surface has the name. A named picture between it and its items would hide them from a screen reader.
  canvas.querySelector("svg.drawing")?.removeAttribute("aria-label");
  state.places = new Map();
  for (const facts of places) {
    const parent = state.places.get(facts.parent);
    const place = { ...facts, parent, children: [], depth: parent ? parent.depth + 1 : 0, element: elements.get(facts.id) };
    parent?.children.push(place);
    state.places.set(place.id, place);
    Object.assign(place.element, { id: `place-${place.id}`, role: "treeitem", ariaLevel: place.depth + 1 });
    place.element.ariaDescription = place.type;
    if (place.element.dataset.depth) place.element.style.setProperty("--depth", Math.min(place.depth, 24));
    if (place.state !== "open" && place.state !== "folded") continue;
    place.element.ariaExpanded = place.state === "open";
    setFolded(place.key, place.state === "folded");
  }
}

export function setFolded(key, folded) {
  state[folded ? "folded" : "opened"].add(key);
  state[folded ? "opened" : "folded"].delete(key);
}

/** The selection, or else the nearest gate over it that is still there, stays where it was on the screen. */
function draw(shown, spot) {
  drawings += 1;
  const line = [];
  for (let place = state.selected; place; place = place.parent) line.push([place, boxOf(place).getBoundingClientRect()]);
  const sameRoot = line.at(-1)?.[0].id === shown.places[0]?.id;
  if (shown.markup !== markup) setMarkup((markup = shown.markup));
  drawnAction = shown.action;
  index(shown.places);
  Object.assign(state, { top: shown.top, focus: shown.focus, lit: shown.lit });
  const root = state.places.values().next().value;
  const [kept, was] = line.find(([place]) => state.places.has(place.id)) ?? [];
  if (kept && sameRoot) {
    const now = boxOf(state.places.get(kept.id)).getBoundingClientRect();
    viewport.pan(was.left - now.left, was.top - now.top);
    viewport.keepWhole();
  } else {
    viewport.open(root && boxOf(root));
  }
  const asked = spot?.key && (state.places.get(`${spot.gate}/${spot.key}`) ?? placeOf(spot.key));
  const same = line.length && (state.places.get(line[0][0].id) ?? placeOf(line[0][0].key));
  events.dispatchEvent(new Event("drawn"));
  select(asked || same || state.places.get(kept?.id) || root, { panel: Boolean(asked), centred: spot?.centred });
}

function completeSoon() {
  completing ||= requestAnimationFrame(() => {
    completing = 0;
    events.dispatchEvent(new CustomEvent("completed", { detail: completeInView(state.places) }));
  });
}

canvas.addEventListener("moved", completeSoon);
new ResizeObserver(completeSoon).observe(surface);

export async function redraw(more = {}, spot = null) {
  const { stored } = panelChanges;
  draw(await read("show/", view(more)), spot);
  panelChanges.drawn = stored;
}

/** Takes in what others changed, without holding up the user. Resolves to whether that was done. */
export async function catchUp() {
  // Nothing moves under an open form or a pressed pointer.
  const busy = () => waiting > 0 || surface.matches(":active");
  const [before, { stored }] = [drawings, panelChanges];
  const shown = !busy() && (await read("show/", view({ drawn_action: drawnAction })).catch(() => null));
  if (!shown || busy() || drawings !== before) return false;
  if (!shown.unchanged) draw(shown);
  panelChanges.drawn = stored;
  return true;
}

/** Selects a record, unfolding what hides it. */
export async function reveal(key, gate = "") {
  const place = state.places.get(`${gate}/${key}`) ?? placeOf(key);
  if (place) select(place, { centred: true });
  else await redraw({ reveal: key }, { gate, key, centred: true });
}

/** Sends one change, with the versions that are on the screen for the records that it names. */
export async function change(command, at, more = {}) {
  const named = [at, at?.parent, placeOf(more.branch?.gate)].filter((place) => place?.record);
  const seen = Object.fromEntries(named.map((place) => [place.key, place.version]));
  try {
    const answer = await request("POST", `${address}/change/`, { command, at: spotOf(at), seen, view: view(), ...more });
    const onlyWords = command === "set" && Object.keys(more.values).join() === "description";
    if (answer.action && !onlyWords) events.dispatchEvent(new Event("outdated"));
    draw(answer.shown, answer.spot);
    if (answer.message) toast(answer.message);
  } catch (refusal) {
    if (refusal.code === "conflict") await redraw();
    throw refusal;
  }
}
