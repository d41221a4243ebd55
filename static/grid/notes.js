// What lies on the active cell: why its text is not stored, the button for its list, and the fill handle.

import { bothValues } from "../documents/clashes.js";
import { button, element } from "./elements.js";
import { placeBeside } from "./popup.js";

export class Notes {
  #about = "";
  #justTyped = null;

  constructor(grid) {
    this.grid = grid;
    this.note = grid.root.querySelector(".grid-note");
    this.pick = grid.root.querySelector(".grid-pick");
    this.fill = grid.root.querySelector(".grid-fill");
    this.note.addEventListener("mousedown", (event) => event.target.closest("button") && event.preventDefault());
  }

  // The cursor has moved on by the time a refusal comes, so that of the cell just typed shows until it moves again.
  get #draft() {
    const { row, column } = this.grid.selection;
    const typed = this.#justTyped;
    const stillThere = typed && typed.cursor.row === row && typed.cursor.column === column;
    if (!stillThere) this.#justTyped = null;
    const drafts = [row?.drafts.get(column.name), stillThere && typed.row.drafts.get(typed.column.name)];
    return drafts.find((draft) => draft?.troubled) ?? this.#clashInSelection();
  }

  // A fill or a paste leaves its cells selected, and the user decides its clashes one after another.
  #clashInSelection() {
    const { selection, toolbar } = this.grid;
    if (!toolbar.clashing.length) return null;
    const [rows, names] = [new Set(selection.rows), selection.columns.map(({ name }) => name)];
    return toolbar.clashing.find((draft) => draft.state === "conflict" && rows.has(draft.row) && names.includes(draft.name)) ?? null;
  }

  /** Call it once the cursor has left the cell. */
  watch(row, column) {
    this.#justTyped = { row, column, cursor: this.grid.selection.active };
  }

  /** Discard the unstored text that the note is about. Returns whether there was any. */
  dismiss() {
    const draft = this.#draft;
    if (draft) this.grid.commands.discard([draft]);
    return Boolean(draft);
  }

  draw() {
    const { selection, table, sheet, editor, view } = this.grid;
    const { column, range } = selection;
    const cell = table.cellOf(selection.row, selection.active.x);
    const idle = sheet.editable && !editor.editing;
    const hasList = column && !column.derived && (column.choices || column.type === "links");
    this.#put(this.pick, idle && hasList && cell, "top");
    this.#put(this.fill, idle && table.cellOf(view.rows[range.bottom], range.right), "bottom");
    const draft = this.#draft;
    const troubled = draft && table.cellOf(draft.row, view.columns.indexOf(view.column(draft.name)));
    this.#drawNote(!editor.editing && troubled && draft, troubled);
  }

  #put(node, cell, edge) {
    node.hidden = !cell;
    if (!cell) return;
    const [box, origin] = [cell.getBoundingClientRect(), this.grid.table.table.getBoundingClientRect()];
    node.style.left = `${box.right - origin.left}px`;
    node.style.top = `${box[edge] - origin.top}px`;
  }

  #drawNote(draft, beside) {
    const [box, frame] = [beside?.getBoundingClientRect(), this.grid.table.scroller.getBoundingClientRect()];
    this.note.hidden = !draft || box.bottom < frame.top || box.top > frame.bottom;
    if (this.note.hidden) return;
    const about = JSON.stringify([draft.row.ref, draft.name, draft.text, draft.reason, draft.storedText]);
    if (about !== this.#about) this.note.replaceChildren(...this.#content(draft));
    this.#about = about;
    // Above, because Enter has taken the cursor to the cell below.
    placeBeside(this.note, box, { ratherAbove: true });
  }

  #content(draft) {
    const insist = (label) => button(label, () => this.grid.commands.insist(this.#draft));
    const discard = (label) => button(label, () => this.dismiss());
    if (draft.state === "refused") {
      const again = draft.row.deleted ? insist("Restore the row") : insist("Try again");
      return [
        element("p", {}, element("b", {}, "Not stored. "), draft.reason),
        element("p", { class: "grid-stored" }, draft.storedText ? `The cell still holds: ${draft.storedText}` : ""),
        element("div", { class: "grid-line" }, again, discard("Discard")),
      ];
    }
    const { commands, view } = this.grid;
    const clash = { by: draft.by, label: view.column(draft.name).label, theirs: draft.storedText, yours: draft.text };
    return bothValues(clash, (choice) => (choice === "yours" ? commands.insist(this.#draft) : this.dismiss()));
  }
}
