// Of a large drawing the page has only the part around its view. This says which part it needs.
import { visiblePart } from "./viewport.js";

// In the drawing's units. What hangs under a box, and a pan of a few boxes, are within it.
const LEAST_MARGIN = 750;
const marginOf = ({ width }) => Math.max(LEAST_MARGIN, width / 6);

/** For the server, which finds the same view in the next drawing by `places`: the selection and the gates over it. */
export function windowAround(places, centred = false) {
  const view = visiblePart();
  const line = places.map(({ id, x, y }) => ({ id, x: Math.round(x), y: Math.round(y) }));
  const lengths = Object.entries({ ...view, margin: marginOf(view) }).map(([name, length]) => [name, Math.round(length)]);
  return { ...Object.fromEntries(lengths), line, centred };
}

/** Whether the drawn area holds the view, and half the margin. Without an area, all is drawn. */
export function covers(area) {
  if (!area) return true;
  const view = visiblePart();
  const room = marginOf(view) / 2;
  const holds = (start, length) => area[start] <= view[start] - room && view[start] + view[length] + room <= area[start] + area[length];
  return holds("left", "width") && holds("top", "height");
}
