// Menus and small forms that open beside a button or a cell.

import { button, element } from "./elements.js";

/** Below the box if there is room, else above it; always inside the window. */
export function placeBeside(node, { left, top, bottom }, { ratherAbove = false } = {}) {
  const { offsetWidth, offsetHeight } = node;
  const above = top - offsetHeight - 2;
  const below = bottom + offsetHeight + 8 <= innerHeight && !(ratherAbove && above > 0);
  node.style.left = `${Math.max(4, Math.min(left, innerWidth - offsetWidth - 8))}px`;
  node.style.top = `${below ? bottom + 2 : above > 0 ? above : Math.max(4, innerHeight - offsetHeight - 8)}px`;
}

export class Popup {
  constructor(grid) {
    this.grid = grid;
    this.node = grid.root.querySelector(".grid-popup");
    this.node.addEventListener("keydown", (event) => this.#key(event));
    document.addEventListener("mousedown", (event) => this.node.contains(event.target) || this.#hide(), true);
  }

  open(box, label, ...content) {
    this.node.replaceChildren(...content.filter(Boolean));
    Object.assign(this.node, { hidden: false, ariaLabel: label });
    placeBeside(this.node, box);
    this.node.querySelector("button:enabled, input, a")?.focus({ preventScroll: true });
  }

  #hide() {
    this.node.hidden = true;
  }

  close() {
    this.#hide();
    this.grid.editor.focus();
  }

  /** A line of a menu. */
  item(label, act, { shortcut = "", disabled = false } = {}) {
    const choose = () => {
      this.close();
      act();
    };
    const item = button(label, choose, { class: "grid-item", disabled });
    if (shortcut) item.append(element("kbd", { "aria-hidden": "true" }, shortcut));
    return item;
  }

  #key(event) {
    const direction = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (event.key === "Escape") this.close();
    else if (direction) {
      const stops = [...this.node.querySelectorAll("button:enabled, input, a")];
      stops.at((stops.indexOf(document.activeElement) + direction) % stops.length).focus();
    } else return;
    event.preventDefault();
    event.stopPropagation();
  }
}
