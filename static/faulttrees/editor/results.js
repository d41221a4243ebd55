// Lays the result over the drawing: probabilities, importance and a cut set's path.
import { isOnItsWay, markWorkedOutStale } from "../../documents/live.js";
import { element } from "../../documents/notices.js";
import { events, inTurn, placeOf, read, redraw, settings, state } from "./state.js";
import { bringIntoView, canvas } from "./viewport.js";

const asked = new URLSearchParams(location.search);
const chooser = document.getElementById("highlight");
const note = document.getElementById("highlight-note");
const partsWithResults = [...document.querySelectorAll("#panel, #document-state")];
const BANDS = [0.5, 0.1, 0.01];
const GREATEST = "A closed gate has the greatest under it; an event with copies or common causes, the greatest of these.";
const WAITING = {
  queued: "Calculating…",
  running: "Calculating…",
  failed: "The calculation failed.",
  cancelled: "The calculation was cancelled.",
  offline: "The result could not be loaded.",
};

export let result = { state: "", stale: true, figures: {}, importance: {}, cutSets: [], loose: [] };
let byImportance = asked.has("colour");
let edits = 0;
let [fetching, askAgain] = [false, false];
let timer;
state.cutSet = asked.get("cut_set")?.split(",").filter(Boolean) ?? [];
state.cutSetOf = asked.get("of") ?? "";

function figureOf(key) {
  const figure = result.figures[key];
  if (!figure) return "";
  const written = settings.style === "success" && figure !== "unknown" ? complement(figure) : figure;
  return result.stale ? (written.length > 10 ? "stale" : `${written} stale`) : written;
}

const complement = (figure) => (figure.startsWith("≤") ? `≥ 1 − ${figure.slice(2)}` : `1 − ${figure}`);

function lightWires(places) {
  const wires = canvas.querySelector(".wires");
  if (!wires) return;
  const path = wires.querySelector(".lit") ?? wires.appendChild(document.createElementNS(wires.namespaceURI, "path"));
  path.setAttribute("class", "wire lit");
  path.setAttribute("d", places.map((place) => place.element.dataset.route ?? "").join(""));
}

// An open gate needs none: its events are there to see.
const importanceOf = (place) => (byImportance && !place.hasInputs && result.importance[place.key]) || [];

function writeFigure(place) {
  const [, text] = importanceOf(place);
  const figure = place.element.querySelector(".figure");
  const written = text ? `${place.record === "gate" ? "max " : ""}FV ${text}` : figureOf(place.key);
  if (figure && figure.textContent !== written) figure.textContent = written;
}

function paint() {
  const lit = new Set(state.lit);
  const litPlaces = new Set();
  for (const place of state.places.values()) {
    const [importance, text] = importanceOf(place);
    const band = text ? String(BANDS.filter((least) => importance >= least).length) : "";
    writeFigure(place);
    if (band !== (place.element.dataset.band ?? "")) place.element.dataset.band = band;
    if (lit.has(place.key) && (!place.parent || lit.has(place.parent.key) || !lit.has(state.top))) litPlaces.add(place.id);
    place.element.classList.toggle("lit", litPlaces.has(place.id));
  }
  lightWires([...state.places.values()].filter(({ id, parent }) => litPlaces.has(id) && litPlaces.has(parent?.id)));
  canvas.classList.toggle("stale-figures", result.stale);
  canvas.classList.toggle("lighting", state.cutSet.length > 0);
  describe(lit);
}

function describe(lit) {
  const waiting = result.state === "incomplete" ? `No result: ${result.note}` : (WAITING[result.state] ?? "");
  const old = Object.keys(result.figures).length ? " The figures shown are stale." : "";
  const line = document.getElementById("result-note");
  line.title = line.textContent = result.stale ? waiting + old : result.basis;
  const loose = document.getElementById("loose");
  Object.assign(loose, { hidden: !result.loose.length, textContent: `${result.loose.length} not in the drawing` });
  note.hidden = !byImportance && !state.cutSet.length;
  if (state.cutSet.length) {
    const verb = lit.has(state.top) ? "Lit: the path to the top event from" : "These do not cause the top event as the logic now stands:";
    note.replaceChildren(`${state.cutSetOf ? `Lit: this tree's part in the cut set of ${state.cutSetOf},` : verb} ${state.cutSet.join(" · ")}`);
  } else if (result.stale) {
    note.replaceChildren("Importance is shown once there is a current result.");
  } else {
    const swatches = ["under 0.01", "from 0.01", "from 0.1", "from 0.5"].map((label, band) => element("span", { className: `swatch band-${band}` }, label));
    note.replaceChildren("Fussell-Vesely importance (FV), at full exposure ", ...swatches, element("br"), GREATEST);
  }
}

function offerHighlights() {
  const chosen = state.cutSet.join();
  const cutSets = result.cutSets.map(({ label, failed }) => [label, failed.join()]);
  if (chosen && !cutSets.some(([, value]) => value === chosen)) cutSets.unshift([state.cutSet.join(" · "), chosen]);
  const group = element("optgroup", { label: "A cut set's path" }, ...cutSets.map(([label, value]) => new Option(label, value)));
  const options = element("select", {}, new Option("No highlight", ""), new Option("Importance", "importance"), group);
  // Writing the same options again would close the list under the user's hand.
  if (options.innerHTML !== chooser.innerHTML) chooser.replaceChildren(...options.childNodes);
  chooser.value = byImportance ? "importance" : chosen;
}

export function showCutSet() {
  const first = state.cutSet.map(placeOf).find(Boolean);
  if (first) bringIntoView(first.element, true);
}

function markStale(why) {
  result = { ...result, state: why, stale: true, importance: {}, cutSets: [] };
  paint();
}

async function fetchResult() {
  // One at a time, and each is shown: a busy project must not keep the news from ever arriving.
  askAgain = fetching;
  if (fetching) return;
  const before = edits;
  fetching = true;
  const answer = await read("figures/").catch(() => null);
  fetching = false;
  if (!answer || askAgain) refreshResult(answer ? 250 : 5000);
  if (!answer) return markStale("offline");
  // An answer from before this page's last edit would pass old figures off as current.
  if (before !== edits) return;
  // Another's edit out of sight changes no box, and the figures may tell of it before the side panel does.
  const isNews = !result.stale && (answer.stale || JSON.stringify(answer.figures) !== JSON.stringify(result.figures));
  if (isNews) partsWithResults.filter(isOnItsWay).forEach(markWorkedOutStale);
  result = answer;
  offerHighlights();
  paint();
}

/** After a pause, since this reads the whole tree and would hold up the next edit. */
export function refreshResult(pause = 0) {
  clearTimeout(timer);
  timer = setTimeout(fetchResult, pause);
}

function outdate(pause) {
  edits += 1;
  markStale("queued");
  partsWithResults.forEach(markWorkedOutStale);
  refreshResult(pause);
}

events.addEventListener("drawn", paint);
events.addEventListener("outdated", () => outdate(300));
events.addEventListener("overtaken", ({ detail: action }) => result.action >= action || outdate(0));
chooser.addEventListener("change", ({ target: { value } }) =>
  inTurn(async () => {
    byImportance = value === "importance";
    state.cutSet = byImportance || !value ? [] : value.split(",");
    state.cutSetOf = "";
    await redraw();
    showCutSet();
  }),
);
offerHighlights();
