// Keeps unstored text in the browser, so that it outlives a reload or a new sign-in.

import { stayFor } from "../documents/leaving.js";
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
    // What is kept here is sent only when this grid is opened again, which may be never.
    stayFor(() => ({ underWay: grid.outbox.unsent, refused: allDrafts(grid.sheet).filter((draft) => draft.troubled).length }));
    addEventListener("pagehide", () => this.save());
    addEventListener("beforeunload", (event) => {
      grid.editor.commit();
      this.save();
      if (!this.#kept || grid.outbox.unsent) event.preventDefault();
    });
  }

  save() {
    const drafts = allDrafts(this.grid.sheet).filter((draft) => draft.state !== "stored");
    const entry = ({ row, name, text, seen, state, reason }) => ({ row: row.name, name, text, seen, state, reason });
    const entries = drafts.map(entry);
    this.#kept = remember(this.name, entries.length ? { action: this.grid.sheet.action, entries } : null);
  }

  /** Take up what pages that are now closed left unstored. What was refused is not sent again unasked. */
  async resume() {
    const open = new Set((await navigator.locks?.query())?.held.map((lock) => lock.name)).add(this.name);
    const left = Object.keys(localStorage).filter((name) => name.startsWith(this.prefix) && !open.has(name));
    for (const name of left.sort()) {
      this.#takeUp(recall(name) ?? { entries: [] });
      this.save();
      remember(name, null);
    }
  }

  #takeUp({ action, entries }) {
    const { sheet, outbox } = this.grid;
    const rows = new Map();
    const drafts = entries.map(({ row, name, text, seen, state, reason }) => {
      if (!rows.has(row)) rows.set(row, sheet.byKey.get(row) ?? this.#absentRow(row));
      return Object.assign(new Draft(rows.get(row), name, text, seen), { state, reason }).show();
    });
    sheet.insert([...rows.values()].filter((row) => !row.key || row.deleted));
    const waiting = drafts.filter((draft) => !draft.troubled);
    outbox.send(new Writing(this.grid, waiting).unsureSince(action ?? sheet.action));
  }

  #absentRow(name) {
    const row = new Row();
    return name.startsWith("@") ? row : Object.assign(this.grid.sheet.giveKey(row, name), { deleted: true });
  }
}
