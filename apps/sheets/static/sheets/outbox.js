// What has been typed and not yet saved. It is kept in the browser's storage, so it outlives the page.
//
// Each edit remembers its `base`: what the server held when typing began. If the server holds something
// else by the time the edit arrives, a colleague has been there, and the person must choose.
//
// An edit on its way also has the value `sent` and the key of its `save`, until the server has told what became of it.

export const same = (a, b) => a.trim().replace(",", ".") === b.trim().replace(",", ".");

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
    this.edits.set(path, { ...this.edits.get(path), base });
    this.#store(path);
  }

  /** Forget an edit that is back at its base, unless an earlier value of it may have reached the server. */
  dropIfUnchanged(path) {
    const edit = this.edits.get(path);
    if (edit && !edit.save && edit.value === edit.base) this.drop(path);
  }

  /** The key of a save whose fate is not known. */
  get unanswered() {
    return [...this.edits.values()].find(({ save }) => save)?.save;
  }

  #isInConflict(path, cells) {
    const { base, value, save } = this.edits.get(path);
    return !save && ![base, value].some((known) => same(known, cells[path] ?? ""));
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

  /** The values that can go now, noted as sent under the key `save`. They share one reason. */
  take(state, except, save) {
    const { cells } = state;
    const batch = new Map();
    const ready = this.ready(state).filter(([path]) => path !== except);
    for (const [path, edit] of ready) {
      if (edit.reason !== ready[0][1].reason) continue;
      Object.assign(edit, { base: cells[path] ?? "", sent: edit.value, save });
      this.#store(path);
      batch.set(path, edit.value);
    }
    return batch;
  }

  /** Take in the `changes` that a save made, which are null if it was not stored. Gives each cell's saved text. */
  settle(save, changes) {
    const saved = [];
    for (const [path, edit] of this.edits) {
      const [old, text] = changes?.[path] ?? [];
      // What the save itself filled in, such as a tin's mass, is no colleague's change either.
      if (text !== undefined && (edit.save === save || same(old, edit.base))) this.rebase(path, text);
      if (edit.save !== save) continue;
      this.edits.set(path, { ...this.edits.get(path), sent: undefined, save: undefined });
      this.#store(path);
      if (changes) saved.push([path, this.edits.get(path).base]);
      if (changes && edit.value === edit.sent) this.drop(path);
      else this.dropIfUnchanged(path);
    }
    return saved;
  }
}
