// Draws one heading, row or group heading.

import { page } from "/static/documents/api.js";
import { counted, element } from "./elements.js";
import { isNumeric } from "./sheet.js";

const DOUBTS = { suspect: "has changed since the link was confirmed", broken: "is deleted" };

function recordLink(key, attributes, ...content) {
  const href = `/p/${page.project}/r/${encodeURIComponent(key)}/`;
  return element("a", { href, tabindex: "-1", "data-record": key, ...attributes }, ...content);
}

function links(row, column) {
  const keys = row.text(column).split(", ").filter(Boolean);
  return keys.map((key) => {
    const { title = "", doubt } = row.worked?.links[column.name]?.[key] ?? {};
    const about = doubt ? `${key} ${DOUBTS[doubt]}. ${title}` : title;
    return element(
      "span",
      { class: `grid-link ${doubt ?? ""}`, title: about },
      recordLink(key, {}, key),
      doubt && element("b", {}, ` ${doubt}`),
      keys.length <= 3 && title && ` ${title}`,
    );
  });
}

function derived(cell, row, column) {
  const { text = "", tone, source } = row.worked?.cells[column.name] ?? {};
  cell.classList.add("derived");
  cell.ariaReadOnly = "true";
  if (!row.key || row.deleted) return [];
  if (row.outdated) cell.classList.add("outdated");
  if (!row.worked) return ["…"];
  if (tone) cell.dataset.tone = tone;
  return [source && text ? recordLink(source, { title: `From ${source}` }, text) : text];
}

function drawCell(row, column, index) {
  const cell = element("div", { role: "gridcell", "data-column": column.name, "data-index": index });
  const draft = row.drafts.get(column.name);
  let content = [row.text(column)];
  if (column.derived) content = derived(cell, row, column);
  else if (column.type === "links" && !draft) content = links(row, column);
  if (isNumeric(column)) cell.classList.add("numeric");
  if (draft) cell.dataset.draft = draft.state;
  if (draft?.troubled) Object.assign(cell, { ariaInvalid: "true", title: draft.reason });
  if (column.required && row.key && !column.derived && !row.text(column)) cell.classList.add("missing");
  cell.append(element("div", { class: "grid-text" }, ...content));
  return cell;
}

export function drawRow(row, columns, blank) {
  const label = row.key || (blank ? "+ new" : "…");
  const title = row.key ? "Select the row and show its details" : blank && "Type in this row to add one";
  return element(
    "div",
    { role: "row", class: `grid-row${blank ? " blank" : ""}${row.deleted ? " deleted" : ""}`, "data-key": row.key },
    element("div", { role: "rowheader", class: "grid-key", title }, label),
    ...columns.map((column, index) => drawCell(row, column, index)),
  );
}

export function drawGroup(group) {
  const label = element(
    "div",
    { role: "gridcell", "aria-expanded": String(!group.closed) },
    `${group.closed ? "▸" : "▾"} ${group.column.label}: `,
    element("b", {}, group.text || "(empty)"),
    ` · ${counted(group.rows.length, "row")}`,
  );
  return element("div", { role: "row", class: "grid-group" }, label);
}

export function drawHeadings(view) {
  const headings = view.columns.map((column, index) => {
    const direction = view.sorting?.name === column.name ? view.sorting.direction : 0;
    const filtered = view.filters.has(column.name);
    const about = [column.help, column.derived && "Worked out; it cannot be typed."].filter(Boolean).join(" ");
    return element(
      "div",
      {
        role: "columnheader",
        class: [column.derived && "derived", (filtered || direction) && "in-use"].filter(Boolean).join(" "),
        title: about,
        "aria-sort": direction ? (direction > 0 ? "ascending" : "descending") : "",
        "data-column": column.name,
        "data-index": index,
      },
      element(
        "span",
        {},
        column.label,
        direction && (direction > 0 ? " ↑" : " ↓"),
        column.unit && element("small", {}, column.unit),
        filtered && element("small", {}, "filtered"),
      ),
      element("button", { type: "button", tabindex: "-1", "aria-label": `Sort or filter ${column.label}` }, "▾"),
      element("i", { class: "grid-resize" }),
    );
  });
  return [element("div", { role: "columnheader", class: "grid-key", title: "Select all" }, "Key"), ...headings];
}
