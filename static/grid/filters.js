// A column's menu: sort, group, move, freeze, hide, and filter by its values.

import { toast } from "../documents/api.js";
import { button, checkbox, element } from "./elements.js";
import { extraColumnMenu, isExtra } from "./extra.js";
import { sorted } from "./view.js";

const MOST_LISTED = 200;

function valueFilter({ sheet, view, popup }, column) {
  const counts = new Map();
  for (const row of sorted(sheet.rows, column)) counts.set(row.text(column), (counts.get(row.text(column)) ?? 0) + 1);
  const ticked = new Set(view.filters.get(column.name) ?? counts.keys());
  const list = element("div", { class: "grid-checks" });
  const search = element("input", { type: "search", placeholder: "Search values", "aria-label": "Search values" });
  const matching = () => [...counts.keys()].filter((text) => text.toLowerCase().includes(search.value.toLowerCase()));
  const tick = (texts, on) => texts.forEach((text) => (on ? ticked.add(text) : ticked.delete(text)));
  const fill = () => {
    const texts = matching();
    const line = (text) =>
      checkbox(text || "(empty)", ticked.has(text), (on) => tick([text], on), `${counts.get(text)}`);
    const tickAll = (on) => {
      tick(texts, on);
      fill();
    };
    const all = checkbox("(all)", texts.every((text) => ticked.has(text)), tickAll);
    list.replaceChildren(all, ...texts.slice(0, MOST_LISTED).map(line));
    if (texts.length > MOST_LISTED) list.append(element("small", {}, `and ${texts.length - MOST_LISTED} more`));
  };
  const apply = (texts) => {
    popup.close();
    view.narrow(() => {
      if (texts.length === counts.size) view.filters.delete(column.name);
      else view.filters.set(column.name, new Set(texts));
    });
  };
  const submit = (event) => {
    event.preventDefault();
    apply(matching().filter((text) => ticked.has(text)));
  };
  search.addEventListener("input", fill);
  fill();
  const clear = view.filters.has(column.name) && button("Clear filter", () => apply([...counts.keys()]));
  const buttons = element("div", { class: "grid-line" }, element("button", { class: "primary" }, "Filter"), clear);
  return element("form", { submit }, search, list, buttons);
}

export async function columnMenu(grid, column, box) {
  const { sheet, view, popup, worked } = grid;
  const withValues = (act) => async () => {
    try {
      if (column.derived) await worked.complete();
      act();
    } catch (refusal) {
      toast(refusal.message);
    }
  };
  const item = (label, act) => popup.item(label, withValues(act));
  const upToHere = view.columns.indexOf(column) + 1;
  const [grouped, frozen] = [view.grouping === column.name, view.choices.frozen === upToHere];
  const open = () =>
    popup.open(
      box,
      column.label,
      item("Sort ascending", () => view.sort(column, 1)),
      item("Sort descending", () => view.sort(column, -1)),
      item(grouped ? "Ungroup" : "Group by this column", () => view.group(grouped ? null : column)),
      popup.item(frozen ? "Unfreeze" : "Freeze up to here", () => view.choose({ frozen: frozen ? 0 : upToHere })),
      popup.item("Move left", () => view.move(column, -1), { disabled: upToHere <= 1 }),
      popup.item("Move right", () => view.move(column, 1), { disabled: upToHere === view.columns.length }),
      popup.item("Hide", () => view.choose({ shown: { ...view.choices.shown, [column.name]: false } })),
      isExtra(column) && sheet.editable && popup.item("Rename, share or remove…", () => extraColumnMenu(grid, column, box)),
      element("hr"),
      valueFilter(grid, column),
    );
  await withValues(open)();
}
