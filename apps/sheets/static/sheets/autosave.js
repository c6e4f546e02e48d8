// One loop talks to the server: it saves what is in the outbox, and otherwise asks what has changed.

import { askToKeep } from "../web/stored.js";
import { cellAt, root, showSaving, showState, showTrouble, shown } from "./display.js";
import { same } from "./outbox.js";
import { showConflicts, showReplacements, showUnsaved } from "./questions.js";
import { Sender } from "./sender.js";

const PAUSE_MS = { typing: 1500, first: 60, calculating: 250, idle: 4000, trouble: 3000 };

const tell = (name, detail) => root.dispatchEvent(new CustomEvent(name, { detail }));

export class Autosave extends Sender {
  /** The cell with keystrokes that Enter, or leaving it, has not yet confirmed. */
  typingIn = null;
  #typedAt = 0;
  #pendingSince = 0;
  #timer;
  #running = null;

  typed(cell) {
    this.typingIn = cell;
    this.#typedAt = Date.now();
    const label = cell.ariaLabel ?? cell.labels[0].textContent;
    this.outbox.put(cell.dataset.cell, cell.value, shown.get(cell) ?? "", label, this.state);
    if (this.currentReason()) this.outbox.explain(cell.dataset.cell, this.currentReason());
    showSaving("unsaved");
    this.#schedule(PAUSE_MS.typing);
  }

  /** Save now. It resolves to whether everything typed is on the server. */
  async flush() {
    this.typingIn = null;
    await this.#running;
    await this.run();
    return this.outbox.edits.size === 0;
  }

  /** Show a decision at once, however slow the server is, and then save it. */
  proceed() {
    this.flush();
    this.show();
  }

  /** Ask now, since something other than typing has changed the sheet. */
  async refresh() {
    await this.#running;
    await this.run();
  }

  run() {
    clearTimeout(this.#timer);
    this.#running ??= this.#adoptAndExchange().finally(() => {
      this.#running = null;
      this.show();
      if (this.state.editable || this.trouble) this.#schedule(this.#pause());
    });
    return this.#running;
  }

  show() {
    const { state, outbox } = this;
    showState(state, outbox.edits, this.typingIn);
    showConflicts(state.editable ? outbox.conflicts(state) : [], state.cells, (path, mine) => {
      if (mine) {
        outbox.insist(path, state);
        tell("sheet:overruled", { path, text: state.cells[path] ?? "" });
      } else outbox.drop(path);
      this.proceed();
    });
    const unexplained = outbox.unexplained(state).filter(([path]) => state.editable && cellAt(path) !== this.typingIn);
    showReplacements(unexplained, state, (path, reason) => {
      if (reason) outbox.explain(path, reason);
      else outbox.drop(path);
      this.proceed();
    });
    for (const name of ["offline", "full", "login", "refused"]) showTrouble(name, this.trouble === name);
    root.querySelector("[data-cause]").textContent = this.cause;
    askToKeep(root.querySelector('[data-trouble="fleeting"]'), Boolean(this.trouble && outbox.edits.size));
    showTrouble("closed", !state.editable);
    if (!state.editable) showUnsaved(outbox);
    showSaving(outbox.edits.size ? "unsaved" : state.pending ? "calculating" : "saved");
  }

  #schedule(pause) {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.run(), pause);
  }

  #pause() {
    if (this.trouble) return PAUSE_MS.trouble;
    if (this.outbox.ready(this.state).length) return this.heldBack() ? PAUSE_MS.calculating : 0;
    // Quick at first, then slower, since a worker that is down stays down for a while.
    this.#pendingSince = this.state.pending ? this.#pendingSince || Date.now() : 0;
    const waited = Date.now() - this.#pendingSince;
    return waited < 20_000 ? Math.min(PAUSE_MS.first + waited, PAUSE_MS.calculating) : PAUSE_MS.idle;
  }

  async #adoptAndExchange() {
    if (this.outbox.siblings.length) {
      await this.outbox.adopt();
      this.show();
    }
    await this.exchange();
  }

  heldBack() {
    return Date.now() - this.#typedAt < PAUSE_MS.typing ? this.typingIn?.dataset.cell : undefined;
  }

  currentReason() {
    return document.getElementById("why")?.value.trim() ?? "";
  }

  wantsNews() {
    return !document.hidden || this.state.pending;
  }

  sending() {
    showSaving("saving");
  }

  heard({ before, changes, saved }) {
    for (const [path, text] of saved) {
      if (cellAt(path)) shown.set(cellAt(path), text);
    }
    const isByOthers = (path) => !same(changes?.[path]?.[1] ?? before[path] ?? "", this.state.cells[path] ?? "");
    tell("sheet:overtaken", { paths: Object.keys({ ...before, ...changes, ...this.state.cells }).filter(isByOthers) });
  }
}
