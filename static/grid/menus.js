// The menu of rows, and the choice of columns.

import { pasteFromMenu } from "./clipboard.js";
import { checkbox, element } from "./elements.js";
import { newColumnForm } from "./extra.js";
import { columnMenu } from "./filters.js";

const MOST_UNSEARCHED = 14;

export function rowMenu(grid, box) {
  const { popup, rowCommands, commands, selection, sheet } = grid;
  const none = !selection.rows.some((row) => row !== sheet.blank);
  const item = (label, act, shortcut) => popup.item(label, act, { shortcut, disabled: none || !sheet.editable });
  popup.open(
    box,
    "Rows",
    popup.item("Details, links and history", () => grid.showDetails(), { shortcut: "Alt+Enter", disabled: none }),
    popup.item(`Sort or filter ${selection.column.label}…`, () => columnMenu(grid, selection.column, box)),
    element("hr"),
    item("Cut", () => document.execCommand("cut"), "Ctrl+X"),
    popup.item("Copy", () => document.execCommand("copy"), { shortcut: "Ctrl+C", disabled: none }),
    popup.item("Paste", () => pasteFromMenu(grid), { shortcut: "Ctrl+V", disabled: !sheet.editable }),
    element("hr"),
    item("Insert above", () => rowCommands.insert()),
    item("Insert below", () => rowCommands.insert({ below: true })),
    item("Duplicate", () => rowCommands.duplicate(), "Ctrl+Shift+D"),
    item("Move up", () => rowCommands.move(-1), "Alt+Shift+↑"),
    item("Move down", () => rowCommands.move(1), "Alt+Shift+↓"),
    element("hr"),
    item("Fill down", () => commands.fillDown(), "Ctrl+D"),
    item("Clear cells", () => commands.fillWith(""), "Delete"),
    item("Delete rows", () => rowCommands.delete()),
  );
}

/** The columns that are not shown though some row has something in them. */
export function hiddenWithText({ sheet, view }) {
  const hidden = sheet.columns.filter((column) => !column.derived && !view.columns.includes(column));
  return hidden.filter(({ name }) => sheet.filled.has(name));
}

export function columnsMenu(grid, box) {
  const { view, sheet, popup } = grid;
  const withText = hiddenWithText(grid);
  const choices = sheet.columns.map((column) => {
    const show = (shown) => view.choose({ shown: { ...view.choices.shown, [column.name]: shown } });
    return checkbox(column.label, view.columns.includes(column), show, withText.includes(column) ? "has text" : "");
  });
  const narrow = ({ target }) => {
    const typed = target.value.trim().toLowerCase();
    choices.forEach((choice, place) => (choice.hidden = !sheet.columns[place].label.toLowerCase().includes(typed)));
  };
  const search = element("input", { type: "search", placeholder: "Find a column", "aria-label": "Find a column", input: narrow });
  popup.open(
    box,
    "Columns",
    choices.length > MOST_UNSEARCHED && element("div", { class: "grid-line grid-search" }, search),
    element("div", { class: "grid-checks" }, ...choices),
    popup.item("Reset columns and widths", () => view.choose({ shown: {}, widths: {}, order: [], frozen: 0 })),
    sheet.editable && element("hr"),
    sheet.editable && newColumnForm(grid),
  );
}
