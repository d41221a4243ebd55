// Find and replace, in the rows and columns that are shown.

import { counted } from "./elements.js";

export class Finder {
  constructor(grid) {
    this.grid = grid;
    this.bar = grid.root.querySelector(".grid-find");
    this.fields = this.bar.elements;
    this.bar.addEventListener("submit", (event) => {
      event.preventDefault();
      this.#next(1);
    });
    this.bar.addEventListener("keydown", (event) => {
      if (event.key === "Escape") this.#close();
      else if (event.key === "Enter" && event.shiftKey) this.#next(-1);
      else return;
      event.preventDefault();
      event.stopPropagation();
    });
    this.fields.close.addEventListener("click", () => this.#close());
    this.fields.replaceOne?.addEventListener("click", () => this.#replaceOne());
    this.fields.replaceAll?.addEventListener("click", () => this.#replaceAll());
  }

  open() {
    this.bar.hidden = false;
    this.fields.sought.focus();
    this.fields.sought.select();
  }

  #close() {
    this.bar.hidden = true;
    this.grid.editor.focus();
  }

  #pattern() {
    const { sought, whole, matchCase } = this.fields;
    const literal = sought.value.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
    return new RegExp(whole.checked ? `^${literal}$` : literal, matchCase.checked ? "g" : "gi");
  }

  #matches() {
    const { rows, columns } = this.grid.view;
    if (!this.fields.sought.value) return [];
    const pattern = this.#pattern();
    const matches = [];
    rows.forEach((row, y) =>
      columns.forEach((column, x) => {
        const inText = row.text(column).search(pattern) >= 0;
        if (inText || (x === 0 && row.key.search(pattern) >= 0)) matches.push({ row, column, x, y, inText });
      }),
    );
    return matches;
  }

  async #next(direction) {
    const { selection, worked, view } = this.grid;
    // Without a connection, the typed cells can still be searched.
    if (view.columns.some((column) => column.derived)) await worked.complete().catch(() => {});
    const matches = this.#matches();
    if (direction < 0) matches.reverse();
    const beyond = ({ x, y }) => direction * (y - selection.active.y || x - selection.active.x) > 0;
    const index = Math.max(0, matches.findIndex(beyond));
    const number = direction < 0 ? matches.length - index : index + 1;
    this.fields.outcome.value = matches.length ? `${number} of ${counted(matches.length, "cell")}` : "Not found";
    if (!matches.length) return;
    selection.goTo(matches[index].x, matches[index].y);
    this.grid.reveal();
  }

  #replaceOne() {
    const { x, y } = this.grid.selection.active;
    this.#replace(this.#matches().filter((match) => match.x === x && match.y === y));
    this.#next(1);
  }

  /** Within the selection, if that is more than one cell. */
  #replaceAll() {
    const { top, bottom, left, right } = this.grid.selection.range;
    if (top === bottom && left === right) return this.#replace(this.#matches());
    const selected = ({ x, y }) => y >= top && y <= bottom && x >= left && x <= right;
    this.#replace(this.#matches().filter(selected), " of the selection");
  }

  #replace(matches, where = "") {
    const { commands } = this.grid;
    if (!commands.mayType()) return;
    const pattern = this.#pattern();
    const replaced = (text) => text.replace(pattern, () => this.fields.replacement.value);
    const typed = matches.filter(({ column, inText }) => inText && !column.derived);
    commands.write(typed.map(({ row, column }) => ({ row, column, text: replaced(row.text(column)) })));
    this.fields.outcome.value = `Replaced in ${counted(typed.length, "cell")}${where}`;
  }
}
