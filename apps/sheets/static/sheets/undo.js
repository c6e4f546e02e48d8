// Ctrl+Z and Esc. They take back the person's own changes, and never what someone else has put in a cell since.
//
// A step maps each path that it changed to the text `before`. Once someone else changes that cell, the entry is
// overtaken: taking it back then only gives up what is still unsaved.

import { fill, focus, isEditable } from "../web/grid.js";
import { cellAt, root, showTrouble, shown } from "./display.js";
import { same } from "./outbox.js";

export class Undo {
  #steps = [];
  /** How many steps there were when the cursor came into its cell. */
  #onEntry = 0;
  /** The paths whose unsaved edit is itself an undoing, which no earlier step may give up. */
  #restored = new Set();
  #isFilling = false;
  #isUndoing = false;

  constructor(autosave) {
    this.autosave = autosave;
    root.addEventListener("focusin", () => (this.#onEntry = this.#steps.length));
    root.addEventListener("grid:fill", () => {
      this.#isFilling = true;
      if (!this.#isUndoing) this.#steps.push(new Map());
    });
    root.addEventListener("change", () => (this.#isFilling = false));
    root.addEventListener("grid:escape", (event) => {
      event.preventDefault();
      this.#escape(event.target.dataset.cell);
    });
    root.addEventListener("sheet:overtaken", ({ detail }) => {
      for (const entry of detail.paths.flatMap((path) => this.#entries(path))) entry.isOvertaken = true;
    });
    root.addEventListener("sheet:overruled", ({ detail }) => this.#steps.push(new Map([[detail.path, { before: detail.text }]])));
  }

  /** Note a cell's new text, before it goes into the outbox. */
  note(cell) {
    const { outbox, state, typingIn } = this.autosave;
    if (this.#isUndoing || (cell === typingIn && !this.#isFilling)) return;
    if (!this.#isFilling) this.#steps.push(new Map());
    const path = cell.dataset.cell;
    const { base = shown.get(cell) ?? "", value: before = base } = outbox.edits.get(path) ?? {};
    this.#steps.at(-1).set(path, { before, isOvertaken: !same(base, state.cells[path] ?? "") });
    this.#restored.delete(path);
    showTrouble("overtaken", false);
  }

  lastStep() {
    const step = this.#steps.pop();
    if (!step) return;
    this.#onEntry = Math.min(this.#onEntry, this.#steps.length);
    this.#takeBack(step);
    focus(cellAt(step.keys().next().value));
    showTrouble("overtaken", [...step.values()].some(({ isOvertaken }) => isOvertaken));
  }

  #entries(path, from = 0) {
    return this.#steps.slice(from).flatMap((step) => step.get(path) ?? []);
  }

  /** Take back what the person has done to this cell since the cursor came into it. */
  #escape(path) {
    const entries = this.#entries(path, this.#onEntry);
    if (!entries.length) return;
    for (const step of this.#steps.slice(this.#onEntry)) step.delete(path);
    this.#steps = this.#steps.filter((step) => step.size);
    this.#takeBack(new Map([[path, entries.find(({ isOvertaken }) => !isOvertaken) ?? entries[0]]]));
  }

  #takeBack(step) {
    const { outbox } = this.autosave;
    const values = new Map();
    for (const [path, { before, isOvertaken }] of step) {
      if (!isEditable(cellAt(path))) continue;
      if (!isOvertaken) {
        values.set(cellAt(path), before);
        this.#restored.add(path);
      } else if (outbox.edits.has(path) && !this.#restored.has(path)) values.set(cellAt(path), outbox.edits.get(path).base);
    }
    this.#isUndoing = true;
    fill(values);
    this.#isUndoing = false;
    for (const cell of values.keys()) outbox.dropIfUnchanged(cell.dataset.cell);
    this.autosave.proceed();
  }
}
