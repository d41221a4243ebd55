// Chooses, moves and connects blocks by mouse, pen or finger.
import { page, select } from "../../documents/api.js";
import { choose, chosenShapes, drawing, enter, listed, pathOf, store, toggleChoice } from "./state.js";

const GRID = 10;
const LEAST_DRAG = 4;

/** Shows the chosen blocks so far from where they are stored, and gives those places. */
export function shift(across, down) {
  const boxes = chosenShapes().filter((shape) => shape.matches(".box"));
  const moved = (box) => [Number(box.dataset.x) + across, Number(box.dataset.y) + down];
  for (const box of boxes) box.setAttribute("transform", `translate(${moved(box).join(" ")})`);
  return Object.fromEntries(boxes.map((box) => [box.dataset.key, moved(box)]));
}

function drag(down, onMove, onEnd) {
  const inverse = drawing.querySelector("svg").getScreenCTM().inverse();
  const at = ({ clientX, clientY }) => new DOMPoint(clientX, clientY).matrixTransform(inverse);
  const dragging = new AbortController();
  let hasMoved = false;
  const move = (event) => {
    hasMoved ||= Math.hypot(event.clientX - down.clientX, event.clientY - down.clientY) > LEAST_DRAG;
    if (hasMoved) onMove(at(down), at(event));
  };
  const finish = (event) => {
    dragging.abort();
    onEnd(event, hasMoved && event.type === "pointerup");
  };
  document.addEventListener("pointermove", move, dragging);
  for (const name of ["pointerup", "pointercancel"]) document.addEventListener(name, finish, dragging);
}

function pull(port, down) {
  const line = document.createElementNS(port.namespaceURI, "line");
  line.classList.add("pulled");
  port.ownerSVGElement.append(line);
  const onMove = (from, to) => Object.entries({ x1: from.x, y1: from.y, x2: to.x, y2: to.y }).forEach((one) => line.setAttribute(...one));
  drag(down, onMove, ({ clientX, clientY }, hasMoved) => {
    line.remove();
    // Anywhere on a block means its nearest input.
    const inputs = [...(document.elementFromPoint(clientX, clientY)?.closest(".box")?.querySelectorAll(".input") ?? [])];
    const distance = (input) => Math.abs(input.getBoundingClientRect().y - clientY + input.getBoundingClientRect().height / 2);
    const [nearest] = inputs.sort((a, b) => distance(a) - distance(b));
    if (hasMoved && nearest) store({ op: "connect", start: port.dataset.port, target: nearest.dataset.port });
  });
}

function carry(box, down) {
  let places;
  const onGrid = (length) => Math.round(length / GRID) * GRID;
  const onMove = (from, to) => (places = shift(onGrid(to.x - from.x), onGrid(to.y - from.y)));
  drag(down, page.canEdit ? onMove : () => {}, async (_, hasMoved) => {
    if (!hasMoved) choose([box.dataset.key]);
    if (places && !(hasMoved && (await store({ op: "move", places })))) shift(0, 0);
  });
}

drawing.addEventListener("pointerdown", (event) => {
  const [port, shape] = [".output", "[data-key]"].map((selector) => event.target.closest(selector));
  if (event.button !== 0) return;
  if (port && page.canEdit) return pull(port, event);
  // A press on a scroll bar is beyond the part's own width.
  if (!shape) return event.offsetX < drawing.clientWidth && event.offsetY < drawing.clientHeight && choose([]);
  if (event.shiftKey || event.ctrlKey || event.metaKey) return toggleChoice(shape.dataset.key);
  if (!listed("pick").includes(shape.dataset.key)) choose([shape.dataset.key]);
  if (!document.getElementById("panel").hidden) select(shape.dataset.key);
  if (shape.matches(".box")) carry(shape, event);
});

export function open(shape) {
  if ("composite" in shape.dataset) enter(pathOf(shape));
  else select(shape.dataset.key, { open: true });
}

drawing.addEventListener("dblclick", ({ target }) => target.closest("[data-key]") && open(target.closest("[data-key]")));
