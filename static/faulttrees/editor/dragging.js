// Dragging a box moves its branch; dragging anything else pans.
import { element } from "../../documents/notices.js";
import { moveTo } from "./edits.js";
import { boxOf, canEdit, inTurn, isOwnGate, settings, state } from "./state.js";
import { pan, panByHand, surface } from "./viewport.js";
import { placeAt } from "./walking.js";

const SLOP = 5;
const EDGE = 30;

/** On the middle of a gate the branch goes under it; on either end of a box, beside that box. */
function dropAt(event, dragged) {
  const target = placeAt(document.elementFromPoint(event.clientX, event.clientY) ?? surface);
  if (!target || target.id === dragged.id) return null;
  const box = (settings.style === "outline" ? target.element : boxOf(target)).getBoundingClientRect();
  const upright = settings.style === "outline" || (settings.style === "blocks" && target.parent?.type !== "or");
  const share = upright ? (event.clientY - box.top) / box.height : (event.clientX - box.left) / box.width;
  const inside = !target.parent || Math.abs(share - 0.5) < 0.3 || (settings.style === "blocks" && target.hasInputs);
  return { target, where: isOwnGate(target) && inside ? "under" : share < 0.5 ? "before" : "after" };
}

function branchDrag(place) {
  const label = element("div", { className: "drag-label" });
  let drop = null;
  let last = null;
  const creep = (at, low, high) => (at < low + EDGE ? 12 : at > high - EDGE ? -12 : 0);
  // The view creeps on while the branch is held at its edge.
  const creeping = setInterval(() => {
    const frame = surface.getBoundingClientRect();
    if (!last) return;
    pan(creep(last.clientX, frame.left, frame.right), creep(last.clientY, frame.top, frame.bottom));
    move(last);
  }, 20);
  document.body.append(label);
  // As the view creeps on, a large drawing is drawn anew.
  const markDragged = (on) => state.places.get(place.id)?.element.classList.toggle("dragged", on);
  function move(event) {
    markDragged(true);
    drop?.target.element.classList.remove("drop");
    [drop, last] = [dropAt(event, place), event];
    drop?.target.element.classList.add("drop");
    label.textContent = drop ? `Move ${place.key} ${drop.where} ${drop.target.key}` : `Move ${place.key}`;
    Object.assign(label.style, { left: `${event.clientX + 14}px`, top: `${event.clientY + 14}px` });
  }
  return {
    move,
    end(dropped) {
      clearInterval(creeping);
      label.remove();
      markDragged(false);
      drop?.target.element.classList.remove("drop");
      if (dropped && drop) inTurn(() => moveTo(place, drop.target, drop.where));
    },
  };
}

function panDrag(start) {
  let last = start;
  return {
    move(event) {
      panByHand(event.clientX - last.clientX, event.clientY - last.clientY);
      last = event;
    },
    end() {},
  };
}

surface.addEventListener("pointerdown", (start) => {
  if (start.button === 2) return;
  const place = placeAt(start.target);
  const moves = canEdit && place?.parent && start.button === 0 && start.pointerType !== "touch";
  const listening = new AbortController();
  const on = (name, listener) => addEventListener(name, listener, { signal: listening.signal, capture: true });
  let drag = null;
  const end = (dropped) => {
    listening.abort();
    surface.classList.remove("dragging");
    drag?.end(dropped);
  };
  on("pointermove", (event) => {
    if (!drag && Math.hypot(event.clientX - start.clientX, event.clientY - start.clientY) > SLOP) {
      drag = moves ? branchDrag(place) : panDrag(start);
      surface.classList.add("dragging");
      // The click that ends a drag then lands on no box.
      surface.setPointerCapture(start.pointerId);
    }
    drag?.move(event);
  });
  on("pointerup", () => end(true));
  on("pointercancel", () => end(false));
  on("keydown", (event) => event.key === "Escape" && end(false));
});
