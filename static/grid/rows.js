// What the user can do to the selected rows.

import { confirmDialog, sendEdits, toast } from "../documents/api.js";
import { counted } from "./elements.js";
import { Row } from "./sheet.js";

const MOST_VERDICTS = 8;

export class RowCommands {
  constructor(grid) {
    this.grid = grid;
  }

  #selected() {
    const { selection, sheet, commands } = this.grid;
    return commands.mayType() ? selection.rows.filter((row) => row !== sheet.blank) : [];
  }

  #after(row) {
    const { rows } = this.grid.sheet;
    return rows[rows.indexOf(row) + 1];
  }

  #add(newRows, before, cells = []) {
    const { commands, selection, view } = this.grid;
    if (!newRows.length) return;
    commands.write(cells, { newRows, before });
    selection.goTo(selection.active.x, view.rows.indexOf(newRows[0]));
    this.grid.reveal();
  }

  /** As many as are selected. */
  insert({ below = false } = {}) {
    const rows = this.#selected();
    const newRows = rows.map(() => new Row());
    this.#add(newRows, below ? this.#after(rows.at(-1)) : rows[0]);
  }

  /** With the hidden columns too. */
  duplicate() {
    const rows = this.#selected();
    const copies = rows.map(() => new Row());
    const { columns } = this.grid.sheet;
    const cells = copies.flatMap((row, y) => columns.map((column) => ({ row, column, text: rows[y].text(column) })));
    this.#add(copies, this.#after(rows.at(-1)), cells);
  }

  /** Up or down by one. It is the neighbour that moves, to the other side of the selection. */
  move(direction) {
    const { view, sheet, outbox } = this.grid;
    const rows = this.#selected();
    if (!rows.length) return;
    if (view.rearranged || view.filtered) return toast("Rows can be moved only without a sort, filter or grouping.");
    const run = async () => {
      const stored = sheet.rows.filter((row) => row.key && !row.deleted);
      const [first, last] = [stored.indexOf(rows[0]), stored.indexOf(rows.at(-1))];
      const [neighbour, before] = direction < 0 ? [stored[first - 1], stored[last + 1]] : [stored[last + 1], rows[0]];
      if (!neighbour || first < 0 || last < 0) return null;
      return (await sendEdits([{ op: "move", key: neighbour.key, before: before?.key ?? "" }])).action;
    };
    outbox.send({ run });
  }

  delete() {
    const rows = this.#selected();
    if (rows.length) this.grid.outbox.send({ run: () => this.#delete(rows) });
  }

  async #delete(rows) {
    const { sheet, editor } = this.grid;
    const stored = rows.filter((row) => row.key && !row.deleted);
    const edits = stored.map(({ key, version }) => ({ op: "delete", key, version }));
    let answer = null;
    try {
      if (edits.length) answer = await sendEdits(edits);
    } catch (refusal) {
      if (refusal.code !== "has_dependents") throw refusal;
      const question = `Delete ${stored.length === 1 ? stored[0].key : counted(stored.length, "row")}?`;
      const { problems, verdicts } = refusal;
      const lines = problems.map(({ record, message }) => (record ? message.replace(/ it\.$/, ` ${record}.`) : message));
      const named = verdicts.slice(0, MOST_VERDICTS).join(", ") + (verdicts.length > MOST_VERDICTS ? ", and more" : "");
      if (verdicts.length) lines.unshift(`This can move ${counted(verdicts.length, "verdict")}: ${named}.`);
      const agreed = await confirmDialog(`${question} What rests on ${stored.length === 1 ? "it" : "them"} will change, or show a gap.`, lines, "Delete");
      editor.focus();
      if (!agreed) return null;
      answer = await sendEdits(edits.map((edit) => ({ ...edit, despite_dependents: true })));
    }
    for (const row of rows) for (const draft of [...row.drafts.values()]) draft.mark("discarded");
    sheet.remove(rows);
    for (const row of stored) row.deleted = true;
    toast(`Deleted ${counted(rows.length, "row")}. Ctrl+Z brings ${rows.length === 1 ? "it" : "them"} back.`);
    return answer?.action;
  }
}
