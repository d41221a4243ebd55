// The buttons above the sheet and the status line below it.

import { toast } from "../documents/api.js";
import { steps } from "../documents/undoing.js";
import { allDrafts } from "./drafts.js";
import { button, counted, element } from "./elements.js";
import { columnsMenu, hiddenWithText, rowMenu } from "./menus.js";
import { ALL_COLUMNS } from "./view.js";

export class Toolbar {
  // The drafts that wait for the user's choice.
  clashing = [];
  #troubled = [];
  #waiting = 0;
  #shown = "";
  #described = "";

  constructor(grid) {
    this.grid = grid;
    const { view, outbox, finder, editor, popup } = grid;
    const exports = () => this.#part("exports").content.cloneNode(true);
    const actions = {
      undo: () => outbox.retrace("undo"),
      redo: () => outbox.retrace("redo"),
      rows: (box) => rowMenu(grid, box),
      columns: (box) => columnsMenu(grid, box),
      wrap: () => view.choose({ wrap: !view.choices.wrap }),
      find: () => finder.open(),
      details: () => grid.showDetails(),
      export: (box) => popup.open(box, "Export", exports()),
    };
    for (const [name, act] of Object.entries(actions)) {
      this.#part(name)?.addEventListener("click", ({ currentTarget }) => {
        editor.focus();
        act(currentTarget.getBoundingClientRect());
      });
    }
    this.#part("search").addEventListener("input", ({ target }) => {
      view.narrow(() => (view.search = target.value));
      if (view.columns.some((column) => column.derived)) grid.worked.complete().catch(({ message }) => toast(message));
    });
    const layout = this.#part("layout");
    layout?.append(...[...new Set([...Object.keys(view.layouts), ALL_COLUMNS])].map((label) => new Option(label)));
    layout?.addEventListener("change", () => view.choose({ layout: layout.value, shown: {}, order: [], frozen: 0 }));
  }

  #part(name) {
    return this.grid.root.querySelector(`[data-part=${name}]`);
  }

  /** After the rows have changed. */
  update() {
    const { sheet, view, outbox } = this.grid;
    const drafts = allDrafts(sheet);
    this.#troubled = drafts.filter((draft) => draft.troubled);
    this.clashing = this.#troubled.filter((draft) => draft.state === "conflict");
    this.#waiting = drafts.filter((draft) => draft.state === "waiting").length;
    const total = counted(sheet.rows.length, "row");
    this.#part("count").textContent = view.filtered ? `${view.passing.toLocaleString("en")} of ${total}` : total;
    this.#part("hint").hidden = sheet.rows.length > 0;
    this.#part("wrap").ariaPressed = view.choices.wrap;
    if (this.#part("search").value !== view.search) this.#part("search").value = view.search;
    if (this.#part("layout")) this.#part("layout").value = view.choices.layout;
    if (sheet.mayEdit) {
      this.#part("undo").disabled = !sheet.editable || !(steps.can("undo") || outbox.unsent);
      this.#part("redo").disabled = !sheet.editable || !steps.can("redo");
    }
    this.#drawNotices();
    this.#described = "";
  }

  describeSelection() {
    const { selection, root } = this.grid;
    if (JSON.stringify(selection.range) === this.#described) return;
    this.#described = JSON.stringify(selection.range);
    const rows = selection.rows.filter((row) => row.key);
    root.dataset.selected = rows.map((row) => row.key).join(",");
    this.#part("selected").textContent = rows.length > 1 ? `${counted(rows.length, "row")} selected` : "";
  }

  // Each notice is a tone, a text, and perhaps a button's label and action.
  #notices() {
    const { sheet, view, outbox, commands, worked } = this.grid;
    const until = outbox.hindrance === "offline" ? "the connection is back" : "you sign in again";
    const troubled = this.#troubled.length;
    const hidden = hiddenWithText(this.grid).length;
    const showAllColumns = () => view.choose({ layout: ALL_COLUMNS, shown: {} });
    return [
      outbox.hindrance && this.#waiting && ["bad", `${counted(this.#waiting, "cell")} kept here until ${until}`],
      troubled && ["bad", `${counted(troubled, "cell")} not stored`, "Show", () => this.#next()],
      troubled && ["bad", "", "Discard all", () => commands.discard(this.#troubled)],
      worked.fault && ["bad", `Derived cells are not current. ${worked.fault}`],
      view.filtered && ["", "Filtered", "Show all rows", () => view.showAll()],
      view.sorting && ["", `Sorted by ${view.column(view.sorting.name).label}`, "Unsort", () => view.sort(null)],
      view.grouping && ["", `Grouped by ${view.column(view.grouping).label}`, "Ungroup", () => view.group(null)],
      hidden && ["", `${counted(hidden, "hidden column")} with text`, "Show all columns", showAllColumns],
      !sheet.editable && ["", sheet.locked ? "Read-only while under review" : "Read-only"],
    ].filter(Boolean);
  }

  // Only when they differ: a button that is replaced between press and release is never clicked.
  #drawNotices() {
    const notices = this.#notices();
    if (JSON.stringify(notices) === this.#shown) return;
    this.#shown = JSON.stringify(notices);
    const choose = (act) => () => {
      this.grid.editor.focus();
      act();
    };
    const draw = ([tone, text, label, act]) =>
      element("span", { "data-tone": tone }, text, label && button(label, choose(act)));
    this.#part("notices").replaceChildren(...notices.map(draw));
  }

  /** Go to the next cell that is not stored. */
  #next() {
    const { selection, view } = this.grid;
    const current = this.#troubled.indexOf(selection.row?.drafts.get(selection.column.name));
    const { row, name } = this.#troubled[(current + 1) % this.#troubled.length];
    if (!view.column(name)) toast(`Its column has been renamed or removed. You typed: ${row.drafts.get(name).text}`);
    else if (!view.columns.includes(view.column(name))) view.choose({ shown: { ...view.choices.shown, [name]: true } });
    this.grid.goToRow(row, name);
  }
}
