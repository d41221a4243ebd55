// Keeps unstored text in the browser, so that it outlives a reload or a new sign-in.

import { Draft, allDrafts } from "./drafts.js";
import { Row } from "./sheet.js";
import { Writing } from "./writing.js";

export function recall(name) {
  try {
    return JSON.parse(localStorage.getItem(name));
  } catch {
    return null;
  }
}

/** Returns whether the browser took it. */
export function remember(name, value) {
  try {
    if (value) localStorage.setItem(name, JSON.stringify(value));
    else localStorage.removeItem(name);
    return true;
  } catch {
    return false;
  }
}

export class Keeping {
  #kept = true;

  constructor(grid, name) {
    this.grid = grid;
    // Each open page has an entry of its own, and holds a lock of that name while it lives.
    this.prefix = `${name}:typed:`;
    this.name = `${this.prefix}${Date.now()}-${Math.random()}`;
    navigator.locks?.request(this.name, () => new Promise(() => {}));
    addEventListener("pagehide", () => this.save());
    addEventListener("beforeunload", (event) => {
      grid.editor.commit();
      this.save();
      if (!this.#kept) event.preventDefault();
    });
  }

  save() {
    const drafts = allDrafts(this.grid.sheet).filter((draft) => draft.state !== "stored");
    const entries = drafts.map(({ row, name, text, seen }) => ({ row: row.name, name, text, seen }));
    this.#kept = remember(this.name, entries.length ? { action: this.grid.sheet.action, entries } : null);
  }

  /** Send what pages that are now closed left unstored. */
  async resume() {
    const open = new Set((await navigator.locks?.query())?.held.map((lock) => lock.name));
    const left = Object.keys(localStorage).filter((name) => name.startsWith(this.prefix) && !open.has(name));
    for (const name of left.sort()) {
      this.#send(recall(name) ?? { entries: [] });
      this.save();
      remember(name, null);
    }
  }

  #send({ action, entries }) {
    const { sheet, outbox } = this.grid;
    const rows = new Map();
    const drafts = entries.map(({ row, name, text, seen }) => {
      if (!rows.has(row)) rows.set(row, sheet.byKey.get(row) ?? new Row());
      return new Draft(rows.get(row), name, text, seen).show();
    });
    sheet.insert([...rows.values()].filter((row) => !row.key));
    outbox.send(new Writing(this.grid, drafts).unsureSince(action));
  }
}
