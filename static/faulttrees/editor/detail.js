// In a huge drawing each box starts as its outline alone, and gets its words and symbol when it comes into view.
import { canvas, surface, visiblePart } from "./viewport.js";

const MOST_BOXES_IN_FULL = 400;
// Further out no word can be read, and thousands of boxes are in view.
const LEAST_SCALE = 0.2;
const BEYOND_VIEW = 600;
const START = '<g class="place ';
const OUTLINE = /^[^>]*data-place="([^"]*)"[^>]*translate\(([\d.-]+) ([\d.-]+)\)"><title>[^<]*<\/title><\w+ class="box"[^>]*>/;

let waiting = new Map();

/** Puts the markup on the canvas. Users' text in it is escaped, so it cannot look like the start of a box. */
export function setMarkup(markup) {
  const pieces = markup.split(START);
  waiting = new Map();
  const outline = (piece, at) => {
    // The last piece also ends the drawing.
    const found = at < pieces.length - 1 && OUTLINE.exec(piece);
    if (!found) return piece;
    const [start, id, x, y] = found;
    waiting.set(id, { x: Number(x), y: Number(y), rest: piece.slice(start.length, -"</g>".length) });
    return `${start}</g>`;
  };
  canvas.innerHTML = pieces.length > MOST_BOXES_IN_FULL ? pieces.map(outline).join(START) : markup;
}

/** Returns the places that it completed. */
export function completeInView(places) {
  if (!waiting.size) return [];
  const { left, top, scale } = visiblePart();
  if (scale < LEAST_SCALE) return [];
  const near = (at, start, length) => at > start - BEYOND_VIEW && at < start + length / scale + BEYOND_VIEW;
  const [across, down] = [surface.clientWidth, surface.clientHeight];
  const due = [...waiting].filter(([, { x, y }]) => near(x, left, across) && near(y, top, down));
  return due.map(([id, { rest }]) => {
    waiting.delete(id);
    places.get(id).element.insertAdjacentHTML("beforeend", rest);
    return places.get(id);
  });
}
