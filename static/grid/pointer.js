// The mouse: selecting, the fill handle, column widths, and the menus.

import { select } from "../documents/api.js";
import { sightOf } from "./drafts.js";
import { columnMenu } from "./filters.js";
import { rowMenu } from "./menus.js";
import { Group } from "./view.js";

const NARROWEST = 50;

function drag(move, drop = () => {}) {
  const ended = new AbortController();
  const end = () => {
    ended.abort();
    drop();
  };
  addEventListener("mousemove", move, { signal: ended.signal });
  addEventListener("mouseup", end, { signal: ended.signal });
}

/** The cell under an element; `x` is null on a row's key. */
function placeOf({ table, view }, target) {
  const y = view.rows.indexOf(table.lineOf(target));
  const index = target?.closest("[data-index]")?.dataset.index;
  return y < 0 ? null : { x: index ? Number(index) : null, y };
}

// Past an edge, the sheet scrolls on for as long as the button is held.
function dragOverCells(grid, reach, drop = () => {}) {
  const { scroller, head } = grid.table;
  let pointer = null;
  const follow = () => {
    if (!pointer) return;
    const { left, top } = scroller.getBoundingClientRect();
    const x = Math.max(left + 2, Math.min(left + scroller.clientWidth - 2, pointer.clientX));
    const y = Math.max(top + head.offsetHeight + 2, Math.min(top + scroller.clientHeight - 2, pointer.clientY));
    scroller.scrollBy(pointer.clientX - x, pointer.clientY - y);
    const place = placeOf(grid, document.elementFromPoint(x, y));
    if (place) reach(place);
    grid.draw();
  };
  const timer = setInterval(follow, 60);
  const move = (event) => {
    pointer = event;
    follow();
  };
  drag(move, () => {
    clearInterval(timer);
    drop();
  });
}

function pressHeading(grid, event) {
  const { view, selection } = grid;
  const heading = event.target.closest("[data-index]");
  if (!heading) return selection.span(0, 0, Infinity, Infinity);
  const x = Number(heading.dataset.index);
  const column = view.columns[x];
  if (event.target.matches(".grid-resize")) {
    const start = view.width(column) - event.clientX;
    const resize = ({ clientX }) => ({ ...view.choices.widths, [column.name]: Math.max(NARROWEST, start + clientX) });
    drag((moved) => view.choose({ widths: resize(moved) }));
  } else if (event.target.matches("button") || event.button === 2) {
    columnMenu(grid, column, heading.getBoundingClientRect());
  } else selection.span(event.shiftKey ? selection.active.x : x, 0, x, Infinity);
}

function pressCell(grid, event, { x, y }) {
  const { selection } = grid;
  const { top, bottom, left, right } = selection.range;
  const inSelection = y >= top && y <= bottom && (x === null || (x >= left && x <= right));
  if (event.button === 2 && inSelection) return;
  if (x === null) {
    const from = event.shiftKey ? selection.active.y : y;
    selection.span(0, from, Infinity, y);
    if (event.button !== 0) return;
    const showOne = () => selection.rows.length === 1 && grid.showDetails();
    dragOverCells(grid, (place) => selection.span(0, from, Infinity, place.y), showOne);
  } else {
    selection.goTo(x, y, event.shiftKey);
    if (event.button === 0) dragOverCells(grid, (place) => selection.goTo(place.x ?? 0, place.y, true));
  }
}

function pressFillHandle(grid) {
  const { selection, commands, view } = grid;
  const { top, bottom, left, right } = selection.range;
  const [sources, columns] = [selection.rows, selection.columns];
  const sight = sightOf(view.rows.slice(bottom + 1));
  const fill = () => {
    const rows = view.rows.slice(bottom + 1, selection.range.bottom + 1);
    const text = (y, column) => sources[y % sources.length].text(column);
    commands.write(rows.flatMap((row, y) => columns.map((column) => ({ row, column, text: text(y, column) }))), { sight });
  };
  dragOverCells(grid, ({ y }) => selection.span(left, top, right, Math.max(bottom, y)), fill);
}

function press(grid, event) {
  const { table, view, editor } = grid;
  const { target } = event;
  if (target === editor.input || (target === table.scroller && event.offsetX >= target.clientWidth)) return;
  if (target === table.scroller && event.offsetY >= target.clientHeight) return;
  // Read first: ending an edit draws the rows anew.
  const [line, inHead] = [table.lineOf(target), table.head.contains(target)];
  const place = placeOf(grid, target);
  event.preventDefault();
  editor.commit();
  editor.focus();
  if (inHead) pressHeading(grid, event);
  else if (target.matches(".grid-fill")) pressFillHandle(grid);
  else if (target.matches(".grid-pick")) grid.commands.pick();
  else if (line instanceof Group) {
    if (!view.closedGroups.delete(line.text)) view.closedGroups.add(line.text);
    grid.update();
  } else if (place) pressCell(grid, event, { x: place.x, y: view.rows.indexOf(line) });
  grid.draw();
}

export function listenToPointer(grid) {
  const { scroller, body } = grid.table;
  scroller.addEventListener("mousedown", (event) => press(grid, event));
  body.addEventListener("dblclick", (event) => {
    if (event.target.closest("[data-index]") && !event.target.closest("a")) grid.editor.open();
  });
  // A plain click shows a linked record beside the sheet; with Ctrl it opens in a new tab like any link.
  body.addEventListener("click", (event) => {
    const key = event.target.closest("[data-record]")?.dataset.record;
    if (!key || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    select(key, { open: true });
  });
  scroller.addEventListener("contextmenu", (event) => {
    if (grid.editor.editing) return;
    event.preventDefault();
    const { clientX, clientY } = event;
    if (body.contains(event.target)) rowMenu(grid, { left: clientX, top: clientY, bottom: clientY });
  });
}
