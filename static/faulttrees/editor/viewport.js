// Pan and zoom of a drawing. An outline simply scrolls.
export const surface = document.getElementById("surface");
export const canvas = document.getElementById("canvas");

const scrolls = Boolean(surface.closest(".outline-style"));
const EDGE = 24;
const READABLE = 0.75;
// A drawing that would be smaller than the first opens in part, at the second.
const [LEAST_OPENED_WHOLE, OPENING] = [0.7, 0.85];
const LEAST_READABLE = 0.5;
// Leaves room for a highlight's legend.
const TOP = 56;
// Smaller than this, a box is a mere dot.
const LEAST_SCALE = 0.1;
// Smaller than this, nobody can read a word, and setting the words of hundreds of boxes takes long.
const LEAST_WITH_WORDS = 0.3;
let [x, y, scale] = [0, 0, 1];
// Until the user pans or zooms, a drawing that can be read whole stays whole as it grows.
let untouched = true;

function apply() {
  if (!scrolls) canvas.style.transform = `translate(${Math.round(x)}px, ${Math.round(y)}px) scale(${scale})`;
  // In steps, since each restyles every box.
  canvas.style.setProperty("--stroke", scale < 0.18 ? 5 : scale < 0.4 ? 2 : 1);
  canvas.classList.toggle("wordless", scale < LEAST_WITH_WORDS);
  canvas.dispatchEvent(new Event("moved"));
}

/** What is in view, in the drawing's own units. */
export function visiblePart() {
  const [left, top] = scrolls ? [0, surface.scrollTop] : [-x / scale, -y / scale];
  return { left, top, width: surface.clientWidth / scale, height: surface.clientHeight / scale };
}

export function pan(across, down) {
  if (scrolls) return surface.scrollBy(-across, -down);
  [x, y] = [x + across, y + down];
  apply();
}

/** Keeps a box where it is on the screen, when it has moved in the drawing. */
export function follow(was, now) {
  if (was.x !== now.x || was.y !== now.y) pan((was.x - now.x) * scale, (was.y - now.y) * scale);
}

export function panByHand(across, down) {
  untouched = false;
  pan(across, down);
}

/** The point under the pointer, or else the middle, stays where it is. */
export function zoom(factor, pointer) {
  const frame = surface.getBoundingClientRect();
  const [atX, atY] = pointer ? [pointer.clientX - frame.left, pointer.clientY - frame.top] : [frame.width / 2, frame.height / 2];
  untouched = false;
  const next = Math.max(LEAST_SCALE, Math.min(3, scale * factor));
  [x, y, scale] = [atX - ((atX - x) * next) / scale, atY - ((atY - y) * next) / scale, next];
  apply();
}

/** Around the box if it is in view: the middle may be far below a flat drawing, and would push that out of sight. */
export function zoomAround(box, factor) {
  const [frame, at] = [surface.getBoundingClientRect(), box.getBoundingClientRect()];
  const [clientX, clientY] = [at.left + at.width / 2, at.top + at.height / 2];
  const inView = clientX > frame.left && clientX < frame.right && clientY > frame.top && clientY < frame.bottom;
  zoom(factor, inView && { clientX, clientY });
}

/** The width and height that a whole drawing may take. */
export const room = () => [surface.clientWidth, surface.clientHeight - TOP].map((side) => Math.max(50, side - 2 * EDGE));

function fittingScale() {
  const [width, height] = room();
  return Math.min(1.15, width / (canvas.offsetWidth || 1), height / (canvas.offsetHeight || 1));
}

/** Of a drawing that is too large even so, or to stay `readable`, the part around `box`. */
export function fit(box, { readable = false } = {}) {
  const least = readable ? LEAST_READABLE : LEAST_SCALE;
  scale = Math.max(least, fittingScale());
  [x, y] = [(surface.clientWidth - canvas.offsetWidth * scale) / 2, TOP];
  untouched = true;
  apply();
  if (box && scale === least) bringIntoView(box, true);
}

/** When it is the room that has changed, small words are better than a part that is cut off. */
export function keepWhole({ resized = false } = {}) {
  if (!scrolls && untouched && fittingScale() >= (resized ? LEAST_READABLE : READABLE)) fit();
}

/** The whole drawing if it can then be read; otherwise its start, with `box` in view. */
export function open(box) {
  if (scrolls) return;
  fit();
  if (scale >= LEAST_OPENED_WHOLE || !box) return;
  [scale, untouched] = [OPENING, false];
  x = Math.max(EDGE, (surface.clientWidth - canvas.offsetWidth * scale) / 2);
  apply();
  const [frame, at] = [surface.getBoundingClientRect(), box.getBoundingClientRect()];
  if (x === EDGE && at.width < frame.width) pan(frame.left + frame.width / 2 - at.left - at.width / 2, 0);
}

/** Pans no further than it must; `centred` brings what was out of sight to the middle. */
export function bringIntoView(element, centred = false) {
  if (scrolls) return element.scrollIntoView({ block: centred ? "center" : "nearest" });
  const [frame, at] = [surface.getBoundingClientRect(), element.getBoundingClientRect()];
  const shift = (start, end, low, high) => {
    if (end - start > high - low) return start > high - 60 || start < low - EDGE ? low - start : 0;
    const least = start < low ? low - start : Math.min(0, high - end);
    return centred && least ? (low + high - start - end) / 2 : least;
  };
  pan(shift(at.left, at.right, frame.left + EDGE, frame.right - EDGE), shift(at.top, at.bottom, frame.top + EDGE, frame.bottom - 2 * EDGE));
}

if (scrolls) {
  surface.addEventListener("scroll", apply);
} else {
  const onWheel = (event) => {
    event.preventDefault();
    const unit = event.deltaMode ? 16 : 1;
    // A pinch on a touchpad arrives as the wheel with Ctrl.
    if (event.ctrlKey || event.metaKey) zoom(Math.exp(-Math.max(-40, Math.min(40, event.deltaY * unit)) / 200), event);
    else if (event.shiftKey) panByHand(-(event.deltaX + event.deltaY) * unit, 0);
    else panByHand(-event.deltaX * unit, -event.deltaY * unit);
  };
  surface.addEventListener("wheel", onWheel, { passive: false });
}
