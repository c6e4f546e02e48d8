// One loop talks to the server: it saves what is in the outbox, and otherwise asks what has changed.

import { csrfToken } from "../web/csrf.js";
import { cellAt, root, showSaving, showState, showTrouble, shown } from "./display.js";
import { same } from "./outbox.js";
import { digestsHeld, stateAfter } from "./pieces.js";
import { showConflicts, showReplacements, showUnsaved } from "./questions.js";

const PAUSE_MS = { typing: 1500, first: 60, calculating: 250, idle: 4000, trouble: 3000 };
const TIME_OUT_MS = 20_000;

const standingReason = () => document.getElementById("why").value.trim();
const newKey = () => crypto.getRandomValues(new Uint32Array(4)).join("-");
const tell = (name, detail) => root.dispatchEvent(new CustomEvent(name, { detail }));

export class Autosave {
  /** The cell with keystrokes that Enter, or leaving it, has not yet confirmed. */
  typingIn = null;
  #typedAt = 0;
  #pendingSince = 0;
  #timer;
  #running = null;
  #trouble = "";

  constructor(state, outbox) {
    this.state = state;
    this.outbox = outbox;
  }

  typed(cell) {
    this.typingIn = cell;
    this.#typedAt = Date.now();
    const label = cell.ariaLabel ?? cell.labels[0].textContent;
    this.outbox.put(cell.dataset.cell, cell.value, shown.get(cell) ?? "", label);
    if (standingReason()) this.outbox.explain(cell.dataset.cell, standingReason());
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
    this.#running ??= this.#exchange().finally(() => {
      this.#running = null;
      this.show();
      if (this.state.editable) this.#schedule(this.#pause());
    });
    return this.#running;
  }

  show() {
    const { state, outbox } = this;
    showState(state, outbox.edits, this.typingIn);
    showConflicts(state.editable ? outbox.conflicts(state.cells) : [], state.cells, (path, mine) => {
      if (mine) {
        outbox.rebase(path, state.cells[path] ?? "");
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
    for (const name of ["offline", "full", "login", "refused"]) showTrouble(name, this.#trouble === name);
    showTrouble("closed", !state.editable);
    if (!state.editable) showUnsaved(outbox);
    showSaving(outbox.edits.size ? "unsaved" : state.pending ? "calculating" : "saved");
  }

  #schedule(pause) {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.run(), pause);
  }

  #pause() {
    if (this.#trouble) return PAUSE_MS.trouble;
    if (this.outbox.ready(this.state).length) return this.#stillTyping() ? PAUSE_MS.calculating : 0;
    // Quick at first, then slower, since a worker that is down stays down for a while.
    this.#pendingSince = this.state.pending ? this.#pendingSince || Date.now() : 0;
    const waited = Date.now() - this.#pendingSince;
    return waited < 20_000 ? Math.min(PAUSE_MS.first + waited, PAUSE_MS.calculating) : PAUSE_MS.idle;
  }

  #stillTyping() {
    return Date.now() - this.#typedAt < PAUSE_MS.typing ? this.typingIn?.dataset.cell : undefined;
  }

  async #exchange() {
    try {
      // Until the server has told what became of a save, nobody knows which changes are a colleague's.
      for (let key; (key = this.outbox.unanswered); ) {
        await this.#hear(await this.#save(key, new Map()), key);
        if (this.#trouble || !this.state.editable) return;
      }
      let response;
      do {
        const key = newKey();
        const batch = this.outbox.take(this.state, this.#stillTyping(), key);
        if (!batch.size && document.hidden && !this.state.pending) return;
        response = await (batch.size ? this.#save(key, batch) : this.#ask());
        if (response.status >= 400 && response.status < 500) this.outbox.settle(key, null);
        await this.#hear(response, key);
        // After a colleague's change, the cells that it did not touch go again at once.
      } while (response.status === 409 && this.state.editable);
    } catch {
      this.#trouble = "offline";
    }
  }

  async #hear(response, key) {
    if (response.type === "opaqueredirect" || response.status === 401) this.#trouble = "login";
    else if (response.status === 507) this.#trouble = "full";
    else if (response.status >= 500) this.#trouble = "offline";
    else this.#trouble = response.ok || response.status === 409 ? "" : "refused";
    if (this.#trouble || response.status === 204) return;
    const { changes = null, ...answer } = await response.json();
    const before = this.state.cells;
    this.state = stateAfter(answer);
    for (const [path, text] of this.outbox.settle(key, changes)) {
      if (cellAt(path)) shown.set(cellAt(path), text);
    }
    const isByOthers = (path) => !same(changes?.[path]?.[1] ?? before[path] ?? "", this.state.cells[path] ?? "");
    tell("sheet:overtaken", { paths: Object.keys({ ...before, ...changes, ...this.state.cells }).filter(isByOthers) });
  }

  #ask() {
    return this.#fetch(`${root.dataset.stateUrl}?stamp=${this.state.stamp}`);
  }

  #save(key, batch) {
    showSaving("saving");
    const reason = this.outbox.edits.get(batch.keys().next().value)?.reason ?? standingReason();
    const body = new URLSearchParams({ version: this.state.version, user: root.dataset.user, reason, key });
    for (const [path, value] of batch) body.set(`cell:${path}`, value);
    return this.#fetch(root.dataset.saveUrl, { method: "POST", body, headers: { "X-CSRFToken": csrfToken() } });
  }

  #fetch(url, options = {}) {
    const headers = { ...options.headers, "Pieces-Held": digestsHeld() };
    return fetch(url, { ...options, headers, redirect: "manual", signal: AbortSignal.timeout(TIME_OUT_MS) });
  }
}
