// Adding, renaming, sharing and removing the text columns of a document's or a project's own.

import { confirmDialog, request } from "../documents/api.js";
import { interrupted } from "../documents/steps.js";
import { button, checkbox, counted, element } from "./elements.js";

export const isExtra = (column) => column.name.startsWith("extra:");

/** It waits its turn behind typed cells, and is one step to undo. */
function send({ outbox, url }, path, body) {
  return new Promise((resolve, reject) => {
    const run = async () => {
      try {
        const answer = await request("POST", `${url}columns/${path}`, body);
        outbox.caughtUp().then(() => resolve(answer));
        return answer.action;
      } catch (refusal) {
        if (interrupted(refusal)) throw refusal;
        return reject(refusal);
      }
    };
    outbox.send({ run });
  });
}

function columnForm(grid, { label, verb, path, column, body }, ...more) {
  const attributes = { type: "text", placeholder: label, "aria-label": label, required: true, value: column?.label };
  const input = element("input", attributes);
  const where = `In all the project's grids of ${grid.root.querySelector("[role=grid]").ariaLabel.toLowerCase()}`;
  const shared = checkbox(where, column?.shared, () => {});
  const fault = element("p", { class: "grid-fault", role: "alert" });
  const submit = async (event) => {
    event.preventDefault();
    try {
      const { name } = await send(grid, path, { ...body(input.value), shared: shared.firstChild.checked });
      // The user may have gone on to a cell or to another menu meanwhile.
      if (!input.checkVisibility()) return;
      grid.popup.close();
      grid.update();
      grid.selection.step(grid.view.columns.indexOf(grid.view.column(name)) - grid.selection.active.x, 0);
      grid.reveal();
    } catch (refusal) {
      fault.textContent = refusal.message;
    }
  };
  const line = element("div", { class: "grid-line" }, input, element("button", {}, verb));
  return element("form", { submit }, line, shared, fault, ...more);
}

export function newColumnForm(grid) {
  return columnForm(grid, { label: "Name of a new column", verb: "Add", path: "", body: (label) => ({ label }) });
}

export function extraColumnMenu(grid, column, box) {
  const body = (text) => ({ label: column.label, new_label: text });
  const note = column.shared && "A new name reaches every draft. Signed documents keep the old one.";
  const form = columnForm(
    grid,
    { label: "Name of the column", verb: "Save", path: "change/", column, body },
    note && element("small", { class: "muted" }, note),
    button("Remove the column", () => remove(grid, column), { class: "danger" }),
  );
  grid.popup.open(box, column.label, form);
}

async function remove(grid, column) {
  grid.popup.close();
  const filled = grid.sheet.rows.filter((row) => row.cells[column.name]).length;
  const lines = [
    filled && `Its text in ${counted(filled, "row")} goes too. Undo brings it back.`,
    column.shared && "It is no longer offered in the project. Other documents that use it keep it.",
  ].filter(Boolean);
  if (lines.length && !(await confirmDialog(`Remove the column “${column.label}”?`, lines, "Remove"))) return;
  grid.editor.focus();
  await send(grid, "remove/", { label: column.label }).catch(({ message }) => grid.outbox.report(message));
}
