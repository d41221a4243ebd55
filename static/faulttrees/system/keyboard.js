// The keys of the block diagram.
import { page } from "../../documents/api.js";
import { open, shift } from "./pointer.js";
import { choose, deleteChosen, drawing, listed, pathOf, store, toggleChoice, toggleFailure, tools } from "./state.js";

const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const STEP = 20;

function neighbour(box, [across, down]) {
  const offset = ({ dataset }) => [dataset.x - box.dataset.x, dataset.y - box.dataset.y];
  const ahead = ([x, y]) => x * across + y * down;
  // What lies straight ahead comes before what is nearer but aside.
  const cost = ([x, y]) => ahead([x, y]) + 3 * Math.abs(x * down + y * across);
  const others = [...drawing.querySelectorAll(".box[data-key]")].filter((one) => ahead(offset(one)) > 0);
  return others.sort((a, b) => cost(offset(a)) - cost(offset(b)))[0];
}

function nudge([across, down]) {
  const places = shift(across * STEP, down * STEP);
  // The next press may come before the drawing does.
  for (const [key, [x, y]] of Object.entries(places)) Object.assign(document.getElementById(`box-${key}`).dataset, { x, y });
  store({ op: "move", places });
}

function beginConnection(box) {
  const { start, target } = tools.querySelector("[data-op=connect]").elements;
  start.value = box.querySelector(".output")?.dataset.port ?? "";
  (box.querySelectorAll(".output").length === 1 ? target : start).focus();
}

function act(box, { key, shiftKey }) {
  const chooseOwn = () => listed("pick").includes(box.dataset.key) || choose([box.dataset.key]);
  if (key in ARROWS && !shiftKey) neighbour(box, ARROWS[key])?.focus();
  else if (key === " ") toggleChoice(box.dataset.key);
  else if (key === "Escape") choose([]);
  else if (key === "Enter") open(box);
  else if (key.toLowerCase() === "f") toggleFailure(pathOf(box));
  else if (!page.canEdit) return false;
  else if (key.toLowerCase() === "c") beginConnection(box);
  else if (key in ARROWS || key === "Delete") {
    chooseOwn();
    if (key === "Delete") deleteChosen();
    else nudge(ARROWS[key]);
  } else return false;
  return true;
}

document.body.addEventListener("keydown", (event) => {
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  const box = event.target.closest(".system-diagram .box");
  if (box && act(box, event)) event.preventDefault();
  // A connection takes no focus.
  else if (event.key === "Delete" && event.target === document.body && page.canEdit) deleteChosen();
});
