// Draws one heading, row or group heading.

import { page } from "../documents/api.js";
import { counted, element } from "./elements.js";
import { readable, splitAtFigures } from "./figures.js";
import { isNumeric } from "./sheet.js";

const DOUBTS = { suspect: "has changed since the link was confirmed", broken: "is deleted", refuted: "is refuted" };
const MOST_TITLED = 3;

function recordLink(key, attributes, ...content) {
  const href = `/p/${page.project}/r/${encodeURIComponent(key)}/`;
  return element("a", { href, tabindex: "-1", "data-record": key, ...attributes }, ...content);
}

function drawText(text) {
  return splitAtFigures(text).map((part, at) => (at % 2 ? element("span", { class: "grid-figure" }, part) : part));
}

function drawLink({ key, called, title = "", doubt, of }, withTitle) {
  return element(
    "span",
    { class: `grid-link ${doubt ?? ""}`, title: doubt ? `${key} ${DOUBTS[doubt]}. ${title}` : title },
    recordLink(key, { title: called && key }, called ?? key),
    doubt && " ",
    doubt && doubt !== "suspect" && element("b", {}, doubt),
    doubt === "suspect" && recordLink(of, { title: "Read what changed, and confirm the link", "data-confirms": of }, element("b", {}, doubt)),
    withTitle && title && ` ${title}`,
  );
}

/** All that decides how a cell looks. */
function lookOf(row, column) {
  if (column.derived) {
    if (!row.key || row.deleted) return {};
    const outdated = row.outdated || [...row.drafts.values()].some((draft) => draft.state === "waiting");
    return { ...(row.worked ? row.worked.cells[column.name] : { text: "…" }), outdated };
  }
  const text = row.text(column);
  const draft = row.drafts.get(column.name);
  if (draft) return { text, draft: draft.state, troubled: draft.troubled, reason: draft.reason };
  if (!text) return { missing: column.required && Boolean(row.key) };
  if (column.type !== "links") {
    const shown = readable(text, isNumeric(column));
    return shown === text ? { text } : { text: shown, reason: `Exactly ${text}` };
  }
  return { links: text.split(", ").map((key) => ({ key, of: row.key, ...row.worked?.links[column.name]?.[key] })) };
}

function drawCell(column, index, look) {
  const { text, source, links, outdated, missing } = look;
  const classes = { derived: column.derived, numeric: isNumeric(column), outdated, missing };
  const words = drawText(text ?? "");
  const content = links?.map((link) => drawLink(link, links.length <= MOST_TITLED)) ?? (source ? [recordLink(source, { title: `From ${source}` }, ...words)] : words);
  const attributes = {
    role: "gridcell",
    class: Object.keys(classes).filter((name) => classes[name]).join(" "),
    title: look.reason,
    "aria-readonly": column.derived && "true",
    "aria-invalid": look.troubled && "true",
    "data-column": column.name,
    "data-index": index,
    "data-tone": look.tone,
    "data-draft": look.draft,
  };
  return element("div", attributes, (text || links) && element("div", { class: "grid-text" }, ...content));
}

const drawnLooks = new WeakMap();

/** Given the row's element, it replaces only the cells that differ. */
export function drawRow(row, columns, blank, node = element("div", { role: "row", class: "grid-row" })) {
  if (!node.firstChild) node.append(element("div", { role: "rowheader", class: "grid-key" }));
  const label = row.called || row.key || (blank ? "+ new" : "…");
  const named = row.called ? `${row.called} has the key ${row.key}. ` : "";
  const title = blank ? "Type in this row to add one" : `${named}Select the row and show its details`;
  if (node.firstChild.textContent !== label) Object.assign(node.firstChild, { textContent: label, title });
  if (row.key) node.dataset.key = row.key;
  node.classList.toggle("blank", blank);
  node.classList.toggle("deleted", row.deleted);
  const cells = [...node.children].slice(1);
  columns.forEach((column, index) => {
    const look = lookOf(row, column);
    const described = JSON.stringify(look);
    if (drawnLooks.get(cells[index]) === described) return;
    const cell = drawCell(column, index, look);
    drawnLooks.set(cell, described);
    if (cells[index]) cells[index].replaceWith(cell);
    else node.append(cell);
  });
  return node;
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
