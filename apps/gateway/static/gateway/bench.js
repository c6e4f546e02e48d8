// Taking an instrument's readings into the sheet. The cell with the cursor is the one that is armed.

import { cellAt, root } from "../sheets/display.js";
import { csrfToken } from "../web/csrf.js";
import { cellsAfter, focus } from "../web/grid.js";

const PAUSE_MS = { cell: 250, otherwise: 2000 };
const TIME_OUT_MS = 10_000;

const bench = document.getElementById("bench");
const [chooser, onward] = bench.querySelectorAll("select");
if (root.querySelector(".along")) onward.value = "across"; // to the same point's next weighing
const remembered = `labdat:${root.dataset.user}:device`;

let device = null; // {url, fields}; with no fields, it takes the whole sheet
let state = {};
let cursor = null; // the cell that this page wants armed
let armedSince = null;
let queue = Promise.resolve();
let timer;

const takes = (cell) => Boolean(cell.dataset?.cell) && !cell.readOnly && device?.fields.has(cell.dataset.cell.replace(/(?<=\.)\d+/g, "*"));

/** Requests go one after another, so that the server hears the cursor's moves in order. */
function ask(command) {
  const asked = device;
  if (!asked) return;
  queue = queue.then(async () => {
    clearTimeout(timer);
    const post = command && { method: "POST", body: new URLSearchParams(command), headers: { "X-CSRFToken": csrfToken() }, keepalive: true };
    try {
      const answer = await (await fetch(asked.url, { ...post, redirect: "error", signal: AbortSignal.timeout(TIME_OUT_MS) })).json();
      if (asked === device) hear(answer, command);
    } catch {
      state = { refusal: bench.dataset.offline };
    }
    show();
    timer = setTimeout(poll, state.cell && state.state === "armed" ? PAUSE_MS.cell : PAUSE_MS.otherwise);
  });
}

function poll() {
  if (document.hidden) timer = setTimeout(poll, PAUSE_MS.cell);
  else ask();
}

function hear(answer, command) {
  if (command?.do === "arm") armedSince = answer.since;
  if (answer.version !== state.version) root.dispatchEvent(new Event("sheet:changed"));
  if ("files" in state && answer.files !== state.files) root.dispatchEvent(new Event("rig:sent"));
  const kept = !command && answer.since === state.since && state.refusal !== bench.dataset.offline && state.refusal;
  state = { ...answer, refusal: answer.refusal || kept };
  const isOurs = answer.state === "filled" && answer.since === armedSince && cursor?.dataset.cell === answer.cell;
  if (isOurs || (command?.do === "place" && !answer.refusal)) moveOn();
}

/** To the next blank cell that the instrument can fill, so that no press of Print overwrites a value unasked. */
function moveOn() {
  const filled = cursor;
  cursor = armedSince = null;
  const next = cellsAfter(filled, onward.value === "across").find((cell) => takes(cell) && !cell.value);
  if (next) focus(next);
  else {
    filled.blur();
    ask({ do: "disarm" });
  }
}

function say(selector, text) {
  const line = bench.querySelector(selector);
  if (line.textContent !== text) line.textContent = text;
  line.hidden = !text;
}

function show() {
  const isWhole = device?.fields.size === 0;
  const isArmed = state.state === "armed";
  bench.dataset.state = device ? (state.state ?? "idle") : "off";
  onward.hidden = !device || isWhole;
  bench.querySelector("[data-do=arm]").hidden = !isWhole || isArmed;
  bench.querySelector("[data-do=disarm]").hidden = !isWhole || !isArmed;
  const warning = isArmed && cursor?.value ? ` ${bench.dataset.replaces}` : "";
  say("[data-says]", (state.text && state.text + warning) || (device && !isWhole ? bench.dataset.click : ""));
  say("[data-refusal]", state.refusal || "");
  root.querySelector(".cell.armed")?.classList.remove("armed");
  if (isArmed && state.cell) cellAt(state.cell)?.classList.add("armed");

  const waiting = cursor && !cursor.value ? (state.waiting ?? []) : [];
  const holder = bench.querySelector("[data-waiting] span");
  holder.parentElement.hidden = !waiting.length;
  if (holder.dataset.shown === (holder.dataset.shown = waiting.map(({ id }) => id).join())) return;
  const button = ({ id, text }) => Object.assign(document.createElement("button"), { type: "button", className: "small", value: id, textContent: text });
  holder.replaceChildren(...waiting.map(button));
}

function follow(cell) {
  if (!device?.fields.size) return;
  if (takes(cell)) ask({ do: "arm", cell: cell.dataset.cell });
  else if (cursor) ask({ do: "disarm" });
  cursor = takes(cell) ? cell : null;
}

function choose() {
  if (cursor) ask({ do: "disarm" });
  const { url, fields } = chooser.selectedOptions[0].dataset;
  device = url ? { url, fields: new Set(fields.split(" ").filter(Boolean)) } : null;
  [state, cursor] = [{}, null];
  show();
  ask();
}

chooser.addEventListener("change", () => {
  localStorage.setItem(remembered, chooser.value);
  choose();
});
root.addEventListener("focusin", ({ target }) => target.matches(".cell") && follow(target));
root.addEventListener("click", ({ target }) => {
  if (target === cursor && state.state !== "armed") follow(target);
  else if (target.matches("#bench [data-do]")) ask({ do: target.dataset.do });
  else if (target.matches("[data-waiting] button") && cursor) ask({ do: "place", reading: target.value, cell: cursor.dataset.cell });
});
// The strip's buttons leave the cursor where it is.
bench.addEventListener("mousedown", (event) => event.target.matches("button") && event.preventDefault());
bench.addEventListener("htmx:afterRequest", () => ask());
window.addEventListener("pagehide", () => {
  if (cursor) navigator.sendBeacon(device.url, new URLSearchParams({ do: "disarm", csrfmiddlewaretoken: csrfToken() }));
});

// On a slow connection, the person may have chosen and clicked before this script arrived.
chooser.selectedIndex ||= Math.max([...chooser.options].findIndex(({ value }) => value === localStorage.getItem(remembered)), 0);
choose();
follow(document.activeElement);
