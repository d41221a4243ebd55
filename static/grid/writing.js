// One step of typing, pasting or filling: sent as one action, so that it is one step to undo.

import { sendEdits } from "../documents/api.js";
import { interrupted } from "../documents/steps.js";

export class Writing {
  // The last action known when an attempt got no answer: the server may have added the rows all the same.
  #unsureSince = null;

  constructor({ sheet, outbox, type }, drafts, newRows = [], completes = null) {
    Object.assign(this, { sheet, outbox, type, drafts, completes });
    this.rows = new Set([...newRows, ...drafts.map((draft) => draft.row)]);
  }

  unsureSince(action) {
    this.#unsureSince ??= action;
    return this;
  }

  /** Stores what can be stored, and leaves the rest in its cells with the reason. Returns the action, if any. */
  async run() {
    if (this.#unsureSince !== null) this.#adopt(await this.outbox.addedSince(this.#unsureSince));
    for (let edits = this.#edits(); edits.length; edits = this.#edits()) {
      try {
        return this.#stored(await sendEdits(edits));
      } catch (refusal) {
        if (interrupted(refusal)) {
          this.unsureSince(this.sheet.action);
          throw refusal;
        }
        if (refusal.code === "conflict") await this.outbox.pull();
        if (!(refusal.code === "conflict" && this.#markConflicts(refusal))) this.#markRefused(refusal);
      }
    }
    return null;
  }

  #waiting() {
    const waiting = new Map([...this.rows].map((row) => [row, []]));
    for (const draft of this.drafts) if (draft.state === "waiting") waiting.get(draft.row)?.push(draft);
    return waiting;
  }

  #edits() {
    const places = [...this.rows].some((row) => !row.key) ? this.sheet.places() : null;
    const edits = [];
    for (const [row, drafts] of this.#waiting()) {
      const cells = (part) => Object.fromEntries(drafts.map((draft) => [draft.name, draft[part]]));
      if (row.key && drafts.length) {
        edits.push({ op: "set", key: row.key, values: cells("text"), seen: cells("seen") });
      } else if (places?.has(row)) {
        edits.push({ op: "add", type: this.type, ref: row.ref, values: cells("text"), before: places.get(row) });
      }
    }
    return edits;
  }

  #stored({ action, refs }) {
    for (const [row, drafts] of this.#waiting()) {
      if (refs[row.ref]) this.#keyed(row, refs[row.ref], drafts);
      for (const draft of drafts) draft.mark("stored");
    }
    return action;
  }

  // Later drafts in a new row were typed over nothing, though the server may have put a default there.
  #keyed(row, key, sent) {
    this.sheet.giveKey(row, key);
    for (const draft of row.drafts.values()) draft.overDefault = !sent.some(({ name }) => name === draft.name);
  }

  #adopt(added) {
    const free = new Set(added);
    const texts = new Set(this.sheet.columns.filter((column) => column.type === "text").map(({ name }) => name));
    for (const [row, drafts] of this.#waiting()) {
      const holds = (other, { name, text }) =>
        texts.has(name) ? (other.cells[name] ?? "") === text.trim() : !text.trim() || name in other.cells;
      const twin = !row.key && [...free].find((other) => drafts.every((draft) => holds(other, draft)));
      if (!twin) continue;
      free.delete(twin);
      this.sheet.remove([twin]);
      Object.assign(this.sheet.giveKey(row, twin.key), { version: twin.version, cells: twin.cells });
      // Sent once more over what is there, which changes nothing if it is the same.
      for (const draft of drafts) draft.basis = draft.storedText;
    }
  }

  /** Returns whether it found the cause. */
  #markConflicts({ clashes }) {
    const byCell = new Map(clashes.map((clash) => [`${clash.record} ${clash.column}`, clash]));
    let found = false;
    for (const [row, drafts] of this.#waiting()) {
      for (const draft of drafts) {
        const clash = byCell.get(`${row.key} ${draft.name}`);
        if (row.deleted) draft.mark("refused", "Someone has deleted this row.");
        else if (!clash) continue;
        else if (draft.overDefault) Object.assign(draft, { basis: clash.theirs, overDefault: false });
        else Object.assign(draft, { by: clash.by }).mark("conflict");
        found = true;
      }
    }
    return found;
  }

  #markRefused({ message, problems = [] }) {
    const waiting = this.#waiting();
    const byName = new Map([...this.rows].map((row) => [row.name, row]));
    const refuseRow = (row, reason) => {
      for (const draft of waiting.get(row)) if (draft.state === "waiting") draft.mark("refused", reason, true);
      if (!row.key && !row.drafts.size) this.sheet.remove([row]);
      this.rows.delete(row);
    };
    const placed = problems.filter((problem) => byName.has(problem.record));
    for (const problem of placed) {
      const row = byName.get(problem.record);
      const draft = waiting.get(row).find(({ name }) => name === problem.column);
      if (draft) draft.mark("refused", problem.message);
      else refuseRow(row, problem.message);
    }
    if (!placed.length) for (const row of [...this.rows]) refuseRow(row, message);
    if (!this.drafts.length) this.outbox.report(message);
  }
}
