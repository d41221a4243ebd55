// Copy, cut and paste, with spreadsheets and within the product.

import { toast } from "../documents/api.js";
import { isNumeric } from "./sheet.js";
import { readTabbed, writeTabbed } from "./tabbed.js";
import { lacking } from "./worked.js";

// In plain text, an apostrophe keeps a spreadsheet from taking the cell for a formula. Pasting here removes it.
const LIKE_A_FORMULA = /^'*[=+\-@]/;

const escaped = (text) => text.replace(/[&<>]/g, (sign) => `&#${sign.charCodeAt(0)};`);

// Excel prefers this form, in which a cell can be marked as text: "=A1" then stays no formula and "1-2" no date.
function asTable(cells, columns) {
  const cell = (text, index) => {
    const format = isNumeric(columns[index]) ? "" : ` style='mso-number-format:"\\@"'`;
    return `<td${format}>${escaped(text).replaceAll("\n", '<br style="mso-data-placement:same-cell">')}</td>`;
  };
  return `<table>${cells.map((row) => `<tr>${row.map(cell).join("")}</tr>`).join("")}</table>`;
}

function asText(cells, columns) {
  const isNumber = (text, index) => isNumeric(columns[index]) && !Number.isNaN(Number(text));
  const guarded = (text, index) => (LIKE_A_FORMULA.test(text) && !isNumber(text, index) ? `'${text}` : text);
  return writeTabbed(cells.map((row) => row.map(guarded)));
}

function copy({ selection, sheet, worked }, data) {
  const { columns } = selection;
  const rows = selection.rows.filter((row) => row !== sheet.blank);
  if (columns.some((column) => column.derived) && rows.some(lacking)) {
    toast("Nothing was copied: some of these cells are still being worked out.");
    worked.complete(rows).then(() => toast("The cells are ready. Copy them again."));
    return false;
  }
  const cells = rows.map((row) => columns.map((column) => row.text(column)));
  data.setData("text/plain", asText(cells, columns));
  data.setData("text/html", asTable(cells, columns));
  return true;
}

// By grid: what was last cut there, and the step that emptied the cells.
const cuts = new WeakMap();

function cut(grid, data) {
  if (copy(grid, data)) cuts.set(grid, { block: readTabbed(data.getData("text/plain")), step: grid.commands.fillWith("") });
}

function paste(grid, text) {
  const unguarded = (cell) => (LIKE_A_FORMULA.test(cell) ? cell.replace(/^'/, "") : cell);
  const [block, last] = [readTabbed(text), cuts.get(grid)];
  const moves = JSON.stringify(block) === JSON.stringify(last?.block);
  grid.commands.paste(block.map((cells) => cells.map(unguarded)), moves ? last.step : null);
}

export async function pasteFromMenu(grid) {
  const text = await navigator.clipboard?.readText().catch(() => null);
  if (text) paste(grid, text);
  else toast("The browser lets this menu read no text from the clipboard. Press Ctrl+V.");
}

export function listenToClipboard(grid) {
  const { editor } = grid;
  const on = (name, act) =>
    editor.input.addEventListener(name, (event) => {
      if (editor.editing) return;
      event.preventDefault();
      act(event.clipboardData);
    });
  // With no text selected, WebKit copies and cuts only for a page that claims to do so itself.
  for (const name of ["beforecopy", "beforecut"]) on(name, () => {});
  on("copy", (data) => copy(grid, data));
  on("cut", (data) => cut(grid, data));
  on("paste", (data) => data.types.includes("text/plain") && paste(grid, data.getData("text/plain")));
}
