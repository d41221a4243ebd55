// What the page shows is in its address: the open composite, what is chosen, and what has failed.
import { request, toast } from "../../documents/api.js";
import { isOnItsWay, redraw } from "../../documents/live.js";
import { dismissToast } from "../../documents/notices.js";
import { inOrder } from "../../documents/undoing.js";

export const tools = document.querySelector(".system-tools");
export const drawing = document.getElementById("system-drawing");
export const side = document.getElementById("system-side");
export const query = new URLSearchParams(location.search);
export const path = tools.dataset.in;

export const listed = (name) => (query.get(name) ?? "").split(",").filter(Boolean);
export const pathOf = (box) => (path ? `${path}.` : "") + box.dataset.name;
export const chosenShapes = () => [...drawing.querySelectorAll(".selected")];

function address(part) {
  const own = new URLSearchParams(query);
  own.set("part", part.id);
  if (part === drawing) own.delete("pick");
  part.dataset.live = `${location.pathname}?${own}`;
}

/** An empty value takes the name out of the address. `parts` are then drawn again. */
export function show(changes, parts = [drawing, side]) {
  for (const [name, value] of Object.entries(changes)) {
    if (value) query.set(name, value);
    else query.delete(name);
  }
  history.replaceState(null, "", `?${query}`);
  [drawing, side].forEach(address);
  // The fields of the block that was chosen before must not take what is meant for this one.
  if ("pick" in changes) side.inert = true;
  if (parts.length && !("step" in changes && !("fail" in changes))) side.scrollTop = 0;
  for (const part of parts) redraw(part).then(() => (part.inert &&= isOnItsWay(part)));
}

export function markChosen() {
  const keys = listed("pick");
  for (const shape of drawing.querySelectorAll("[data-key]")) shape.classList.toggle("selected", keys.includes(shape.dataset.key));
  tools.querySelector("[data-does=delete]")?.toggleAttribute("disabled", !chosenShapes().length);
}

export function choose(keys) {
  if (keys.join() !== listed("pick").join()) show({ pick: keys.join() }, [side]);
  markChosen();
}

export function toggleChoice(key) {
  const keys = listed("pick");
  choose(keys.includes(key) ? keys.filter((one) => one !== key) : [...keys, key]);
}

export const NO_FAILURE = { fail: "", zone: "", cause: "", cut_set: "", step: "" };

/** A zone, a risk or a cut set becomes the list of what it fails, so that one of those can be mended. */
export function toggleFailure(name) {
  const failed = [...side.querySelectorAll("#on-trial [data-fails]")].map((button) => button.dataset.fails);
  const known = ["zone", "cause", "cut_set"].some((one) => query.has(one)) ? failed : listed("fail");
  show({ ...NO_FAILURE, fail: (known.includes(name) ? known.filter((one) => one !== name) : [...known, name]).join() });
}

export function enter(composite) {
  query.delete("pick");
  query.set("in", composite);
  location.search = query;
}

// Why the last step was refused. It says nothing of the next one.
let refused = "";

function refuse(refusal) {
  refused = refusal.problems?.[0]?.message ?? refusal.message;
  toast(refused, "bad");
  redraw(side);
}

/** Resolves to the server's answer, or to nothing if the step was refused. */
export function store(step) {
  dismissToast(refused);
  const sent = inOrder(() => request("POST", tools.dataset.address, { path, keys: listed("pick"), ...step }));
  return sent.catch(refuse);
}

export function deleteChosen() {
  const versions = Object.fromEntries(chosenShapes().map(({ dataset }) => [dataset.key, Number(dataset.version)]));
  if (chosenShapes().length) store({ op: "delete", versions }).then((done) => done && choose([]));
}

drawing.dataset.leads = "";
// The card then differs from its last answer, which may well come again: after a refusal, or a quick undo.
side.addEventListener("input", () => delete side.drawn);
new MutationObserver(() => (side.inert = false)).observe(side, { childList: true });
show({}, []);
