// Takes an outbox to the server. It touches nothing on the page, so any page can send for a sheet that is not open.

import { csrfToken } from "../web/csrf.js";
import { Outbox, newKey } from "./outbox.js";
import { Pieces } from "./pieces.js";

const TIME_OUT_MS = 20_000;
const LONG_AGO = "2000-01-01T00:00:00+00:00"; // for an edit of a release that did not note what it had seen

export class Sender {
  /** Why the last request failed: "offline", "full", "login" or "refused". */
  trouble = "";
  /** The server's own words, if it refused the person and not the change. */
  cause = "";
  /** The sheet's last known state. Until the server has been heard, only the key of a save can be sent. */
  state = { version: 0, stamp: "" };
  #pieces = new Pieces();

  constructor(outbox, { stateUrl, saveUrl }) {
    Object.assign(this, { outbox, stateUrl, saveUrl });
  }

  /** Take in the state that came with a page or an answer. */
  learn(answer) {
    this.state = this.#pieces.stateAfter(answer);
  }

  // A sheet's own page overrides these five.

  /** The path of a cell that is not to go yet. */
  heldBack() {}

  currentReason() {
    return "";
  }

  /** Whether to ask for the state when there is nothing to save. */
  wantsNews() {
    return !this.state.stamp;
  }

  sending() {}

  heard() {}

  /** Save the edits that are ready, or else ask what has changed. A sheet that has closed is told of the rest. */
  async exchange() {
    await this.#saveReady();
    if (!this.trouble) await this.reportLate();
  }

  /** Have the server note the edits that a closed sheet can no longer take, so that its approver sees them. */
  async reportLate() {
    const late = this.state.editable === false ? this.outbox.unreported(this.state) : [];
    if (!late.length) return;
    const body = new URLSearchParams({ version: this.state.version, user: this.outbox.user, is_late: true });
    for (const [path, { value }] of late) body.set(`cell:${path}`, value);
    try {
      const response = await this.#post(body);
      if (response.ok) this.outbox.markReported(late);
      await this.#hear(response, newKey());
    } catch {
      this.trouble = "offline";
    }
  }

  async #saveReady() {
    try {
      // Until the server has told what became of a save, nobody knows which changes are a colleague's.
      for (let key; (key = this.outbox.unanswered); ) {
        await this.#hear(await this.#save(key, new Map()), key);
        if (this.trouble || !this.state.editable) return;
      }
      let response;
      do {
        const key = newKey();
        const batch = this.state.editable ? this.outbox.take(this.state, this.heldBack(), key) : new Map();
        if (!batch.size && !this.wantsNews()) return;
        response = await (batch.size ? this.#save(key, batch) : this.#fetch(`${this.stateUrl}?stamp=${this.state.stamp}`));
        if (response.status >= 400 && response.status < 500) this.outbox.settle(key, null);
        await this.#hear(response, key);
        // After a colleague's change, the cells that it did not touch go again at once.
      } while (response.status === 409 && this.state.editable);
    } catch {
      this.trouble = "offline";
    }
  }

  async #hear(response, key) {
    if (response.type === "opaqueredirect" || response.status === 401) this.trouble = "login";
    else if (response.status === 507) this.trouble = "full";
    else if (response.status >= 500) this.trouble = "offline";
    else this.trouble = response.ok || response.status === 409 ? "" : "refused";
    this.cause = response.status === 403 ? ((await response.json().catch(() => ({}))).cause ?? "") : "";
    if (this.trouble || response.status === 204) return;
    const { changes = null, withheld = {}, ...answer } = await response.json();
    const before = this.state.cells;
    this.learn(answer);
    for (const [path, question] of Object.entries(withheld)) this.outbox.dispute(path, question, this.state);
    const saved = this.outbox.settle(key, changes);
    if (!this.state.editable) this.outbox.dropSaved(this.state.cells);
    this.heard({ before, changes, saved });
  }

  #save(key, batch) {
    this.sending();
    const edits = [...batch.keys()].map((path) => this.outbox.edits.get(path));
    const body = new URLSearchParams({ version: this.state.version, user: this.outbox.user, reason: edits[0]?.reason ?? this.currentReason(), key });
    if (edits.length) body.set("seen_at", edits.map(({ seenAt = LONG_AGO }) => seenAt).sort()[0]);
    for (const [path, value] of batch) body.set(`cell:${path}`, value);
    return this.#post(body);
  }

  #post(body) {
    return this.#fetch(this.saveUrl, { method: "POST", body, headers: { "X-CSRFToken": csrfToken() } });
  }

  #fetch(url, options = {}) {
    const headers = { ...options.headers, "Pieces-Held": this.#pieces.digests };
    return fetch(url, { ...options, headers, redirect: "manual", signal: AbortSignal.timeout(TIME_OUT_MS) });
  }
}

/** Send what closed pages of a sheet have left behind. Return whether anything went, and whether the rest needs a person. */
export async function sendLeftovers(user, sheet, urls) {
  const outbox = new Outbox(user, sheet);
  const sender = new Sender(outbox, urls);
  let hasSent = false;
  try {
    await outbox.adopt();
    while (outbox.edits.size) {
      const count = outbox.edits.size;
      await sender.exchange();
      hasSent ||= outbox.edits.size < count;
      await outbox.adopt();
      if (sender.trouble || !sender.state.editable || !(outbox.unanswered || outbox.ready(sender.state).length)) break;
    }
  } finally {
    outbox.release();
  }
  return { hasSent, isStuck: outbox.edits.size > 0 && ["", "refused"].includes(sender.trouble) };
}
