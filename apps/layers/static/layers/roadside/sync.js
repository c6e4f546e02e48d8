// Sends the phone's steps one at a time, and otherwise asks for the day's layers.

import { csrfToken } from "../../web/csrf.js";

const PAUSE_MS = { typing: 1200, trouble: 5000, idle: 60_000 };
const TIME_OUT_MS = 20_000;

export class Sync {
  trouble = "";
  denial = ""; // why the last request to submit or retest was refused
  #timer;
  #running = null;

  /**
   * `show` is called whenever the store may have changed, and `asked` gives the id of the layer on show.
   * `followLogin` is given the id of whoever the server says is logged in.
   */
  constructor(store, { user, station = "", dayUrl, syncUrl }, show = () => {}, asked, followLogin) {
    Object.assign(this, { store, user: Number(user), station, dayUrl, syncUrl, show, asked, followLogin });
  }

  soon(pause = PAUSE_MS.typing) {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.run({ withDay: pause !== PAUSE_MS.typing }), pause);
  }

  async run({ withDay = false } = {}) {
    while (this.#running) await this.#running;
    clearTimeout(this.#timer);
    this.#timer = null;
    this.#running = this.exchange(withDay).finally(() => (this.#running = null));
    await this.#running;
    this.show();
    if (this.#timer) return; // something was typed meanwhile, and must not wait for the idle pause
    this.soon(this.trouble || this.store.isHoldingBack ? PAUSE_MS.trouble : PAUSE_MS.idle);
  }

  /** Send the steps that can go. Any page may call this. */
  async exchange(withDay = false) {
    try {
      for (let step; (step = this.store.take()); this.show()) {
        const body = JSON.stringify({ ...step, typed: undefined, user: this.user });
        const response = await this.#fetch(this.syncUrl, { method: "POST", body, headers: { "X-CSRFToken": csrfToken() } });
        const answer = await response.json();
        if (response.ok) this.store.settle(step, answer.layer);
        else this.store.refuse(step, answer);
        this.denial = !response.ok && ["submit", "retest"].includes(step.action) ? answer.detail : "";
      }
      if (!withDay) return;
      const day = await (await this.#fetch(`${this.dayUrl}?layer=${encodeURIComponent(this.asked())}&station=${this.station}`)).json();
      if (day.user === this.user) this.store.renew(day.layers);
      else this.trouble = "login";
      await this.followLogin?.(String(day.user));
    } catch (error) {
      this.trouble = error.message === "login" ? "login" : "offline";
    }
  }

  async #fetch(url, options = {}) {
    const response = await fetch(url, { ...options, redirect: "manual", signal: AbortSignal.timeout(TIME_OUT_MS) });
    if (response.status === 401) await this.followLogin?.(String((await response.json()).user));
    if (response.type === "opaqueredirect" || [401, 403].includes(response.status)) throw new Error("login");
    if (!response.ok && ![400, 409].includes(response.status)) throw new Error("offline");
    this.trouble = "";
    return response;
  }
}
