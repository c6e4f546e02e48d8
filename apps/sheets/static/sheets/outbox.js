// What has been typed and not yet saved. It is kept in the browser's storage, so it outlives the page.
//
// Each edit remembers its `base`: what the server held when typing began. If the server holds something
// else by the time the edit arrives, a colleague has been there, and the person must choose.

const same = (a, b) => a.trim().replace(",", ".") === b.trim().replace(",", ".");

export class Outbox {
  constructor(key) {
    this.key = key;
    this.edits = new Map(Object.entries(this.#stored()));
  }

  #stored() {
    try {
      return JSON.parse(localStorage.getItem(this.key)) ?? {};
    } catch {
      return {};
    }
  }

  /** Cell by cell, because another tab may hold other cells of the same sheet. */
  #store(path) {
    const stored = { ...this.#stored(), [path]: this.edits.get(path) };
    try {
      const text = JSON.stringify(stored);
      if (text === "{}") localStorage.removeItem(this.key);
      else localStorage.setItem(this.key, text);
    } catch {
      // With storage full or forbidden, the edits still live as long as the page.
    }
  }

  put(path, value, base, label) {
    this.edits.set(path, { base, ...this.edits.get(path), value, label });
    this.#store(path);
  }

  drop(path) {
    this.edits.delete(path);
    this.#store(path);
  }

  /** Let an edit go through over what the server now holds. */
  rebase(path, base) {
    this.edits.set(path, { ...this.edits.get(path), base, sent: undefined });
    this.#store(path);
  }

  #isInConflict(path, cells) {
    const { base, value, sent } = this.edits.get(path);
    // `sent` covers a save that arrived, but whose answer was lost.
    return ![base, value, sent].some((known) => known !== undefined && same(known, cells[path] ?? ""));
  }

  conflicts(cells) {
    return [...this.edits].filter(([path]) => this.#isInConflict(path, cells));
  }

  /** The edits of an instrument's values, which wait for their reason. */
  unexplained({ cells, measured }) {
    const replaces = (path, { value }) => path in measured && !same(value, cells[path] ?? "");
    return [...this.edits].filter(([path, edit]) => replaces(path, edit) && !edit.reason && !this.#isInConflict(path, cells));
  }

  explain(path, reason) {
    this.edits.get(path).reason = reason;
    this.#store(path);
  }

  /** The edits that wait for nobody. */
  ready(state) {
    const waiting = new Map([...this.conflicts(state.cells), ...this.unexplained(state)]);
    return [...this.edits].filter(([path]) => !waiting.has(path));
  }

  /** The values that can go now, noted as sent. They share one reason. */
  take(state, except) {
    const { cells } = state;
    const batch = new Map();
    const ready = this.ready(state).filter(([path]) => path !== except);
    for (const [path, edit] of ready) {
      if (edit.reason !== ready[0][1].reason) continue;
      Object.assign(edit, { base: cells[path] ?? "", sent: edit.value });
      this.#store(path);
      batch.set(path, edit.value);
    }
    return batch;
  }

  /** Edits that were in step with `before` are in step with `after`. */
  follow(before, after) {
    for (const path of this.edits.keys()) {
      if (before[path] !== after[path] && !this.#isInConflict(path, before)) this.rebase(path, after[path] ?? "");
    }
  }

  /** The server has `batch`. A cell that was typed in again meanwhile stays, on its new base. */
  settle(batch, cells) {
    for (const [path, value] of batch) {
      if (this.edits.get(path)?.value === value) this.drop(path);
      else if (this.edits.has(path)) this.rebase(path, cells[path] ?? "");
    }
  }
}
