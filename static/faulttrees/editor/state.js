// What is drawn and selected, and the requests that change it.
import { Refusal, csrfToken, page, request, select as showInPanel, toast } from "../../documents/api.js";
import { fieldsStored } from "../../documents/record-form.js";
import * as viewport from "./viewport.js";
import { canvas, surface } from "./viewport.js";
import { covers, windowAround } from "./window.js";

export const settings = JSON.parse(document.getElementById("editor-settings").textContent);
export const canEdit = page.canEdit && settings.style !== "success";
export const address = `/p/${page.project}/d/${page.document}/drawing`;
/** Fires "drawn" and "selected"; and "outdated" when an edit of this page may have changed the numbers. */
export const events = new EventTarget();
/** Of a large drawing, `places` has only those in `area`, those near the selection, and the gates over these. */
export const state = { places: new Map(), area: null, selected: null, top: "", focus: "", lit: [], cutSet: [] };

// What is folded outlasts a visit to another tab.
const [opened = [], folded = [], allOpen = false] = JSON.parse(sessionStorage.getItem(address)) ?? [];
Object.assign(state, { opened: new Set(opened), folded: new Set(folded), allOpen });
addEventListener("pagehide", () => sessionStorage.setItem(address, JSON.stringify([[...state.opened], [...state.folded], state.allOpen])));

const RETRY_MS = 250;
let turns = Promise.resolve();
let waiting = 0;
let drawings = 0;
let markup = null;
// The project's last action that the drawing has.
let drawnAction = null;
let filling = null;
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

const isSurrounded = () => state.selected?.surrounded ?? true;

/** A step may lead to any neighbour of the selection. */
async function surroundSelection() {
  if (!isSurrounded()) await redraw();
}

/** Steps run one after another, each on the selection that the last one left, so a quick typist need not wait. */
export function inTurn(step) {
  waiting += 1;
  turns = turns
    .then(takeInPanelChanges)
    .then(surroundSelection)
    .then(step)
    .catch((fault) => {
      if (!(fault instanceof Refusal)) console.error(fault);
      toast(fault.message, "bad");
    })
    .finally(() => {
      waiting -= 1;
      fillSoon();
    });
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

/** The place of a record, if the page has it; for a gate, the one with its inputs. */
export const placeOf = (key) => [...state.places.values()].find((place) => place.key === key && place.state !== "again");

export function select(place, { panel = true, centred = false } = {}) {
  state.selected?.element.classList.remove("selected");
  state.selected?.element.removeAttribute("aria-selected");
  const isSame = state.selected?.key === place?.key && state.selected?.record === place?.record;
  state.selected = place ?? null;
  panelFollows ||= panel;
  if (place) {
    place.element.classList.add("selected");
    place.element.setAttribute("aria-selected", "true");
    if (panel) viewport.bringIntoView(place.element, centred);
  }
  surface.setAttribute("aria-activedescendant", place?.element.id ?? "");
  if (panelFollows && (panel || !isSame)) showInPanel(place?.record ? place.key : null);
  events.dispatchEvent(new Event("selected"));
}

function view(more, spot) {
  const { focus, opened, folded, allOpen, cutSet } = state;
  const folds = { opened: [...opened], folded: [...folded], others: allOpen ? "open" : "" };
  const sight = { window: windowAround(state.selected, spot?.centred), spot: spot ? `${spot.gate}/${spot.key}` : "" };
  return { drawn_as: settings.style, focus, cut_set: cutSet, ...folds, ...sight, ...more };
}

function index({ places, height }) {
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
    if (place.state === "open" || place.state === "folded") place.element.ariaExpanded = place.state === "open";
    if (!place.element.dataset.depth) continue;
    place.element.style.top = `${place.y}px`;
    place.element.style.setProperty("--depth", Math.min(place.depth, 24));
  }
  canvas.querySelector(".outline")?.style.setProperty("height", `${height}px`);
}

export function setFolded(key, folded) {
  if (folded || !state.allOpen) state[folded ? "folded" : "opened"].add(key);
  state[folded ? "opened" : "folded"].delete(key);
}

/** The selection, or else the nearest gate over it that is still there, stays where it was on the screen. */
function draw(shown, spot) {
  drawings += 1;
  const line = [];
  for (let place = state.selected; place; place = place.parent) line.push(place);
  const sameRoot = line.at(-1)?.id === shown.places[0]?.id;
  if (shown.markup !== markup) canvas.innerHTML = markup = shown.markup;
  drawnAction = shown.action;
  index(shown);
  for (const key of shown.opened) setFolded(key, false);
  for (const key of shown.folded) setFolded(key, true);
  Object.assign(state, { top: shown.top, focus: shown.focus, lit: shown.lit, area: shown.area });
  const root = state.places.values().next().value;
  const kept = line.find((place) => state.places.has(place.id));
  if (kept && sameRoot) {
    viewport.follow(kept, state.places.get(kept.id));
    viewport.keepWhole();
  } else {
    viewport.open(root && boxOf(root));
  }
  const asked = spot?.key && (state.places.get(`${spot.gate}/${spot.key}`) ?? placeOf(spot.key));
  const same = line.length && (state.places.get(line[0].id) ?? placeOf(line[0].key));
  events.dispatchEvent(new Event("drawn"));
  select(asked || same || state.places.get(kept?.id) || root, { panel: Boolean(asked), centred: spot?.centred });
}

export async function redraw(more = {}, spot = null) {
  const { stored } = panelChanges;
  draw(await read("show/", view(more, spot)), spot);
  panelChanges.drawn = stored;
}

/** Without holding up the user. Resolves to whether it was done. */
async function redrawAside(more, mayDraw) {
  const [before, { stored }, selected] = [drawings, panelChanges, state.selected];
  const shown = await read("show/", view(more)).catch(() => null);
  if (!shown || !mayDraw(shown) || drawings !== before) return false;
  if (shown.area && state.selected !== selected && !shown.places.some(({ id }) => id === state.selected?.id)) return false;
  if (!shown.unchanged) draw(shown);
  panelChanges.drawn = stored;
  return true;
}

/** Takes in what others changed. Nothing moves under an open form or a pressed pointer. */
export async function catchUp() {
  const isIdle = () => waiting === 0 && !surface.matches(":active");
  return isIdle() && redrawAside({ drawn_action: drawnAction }, isIdle);
}

const isFilled = () => covers(state.area) && isSurrounded();

async function fill() {
  // Drawing under a pressed box would swallow its click.
  const isClicking = () => !surface.matches(".dragging") && canvas.querySelector(".place:active");
  // Under an open form, another's change must not pass for one that the user has seen.
  const mayDraw = ({ action }) => !isClicking() && (waiting === 0 || action === drawnAction);
  const isAsking = document.querySelector("dialog[open]");
  return (waiting === 0 || isAsking) && redrawAside({}, mayDraw);
}

/** Fetches more of a large drawing before the view or the selection reaches the edge of what the page has. */
function fillSoon(pause = 0) {
  filling ??= setTimeout(async () => {
    const done = isFilled() || (await fill());
    filling = null;
    if (!isFilled()) fillSoon(done ? 0 : RETRY_MS);
  }, pause);
}

canvas.addEventListener("moved", () => fillSoon());
new ResizeObserver(() => fillSoon()).observe(surface);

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
