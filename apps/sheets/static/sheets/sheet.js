// The data sheet's page. Every number on it comes from the server: there is no formula here.

import { fill, focus } from "../web/grid.js";
import { csrfToken } from "../web/csrf.js";
import { Autosave } from "./autosave.js";
import { cellAt, codesIn, expectFilling, offerNextLine, offerNextRepeat, reveal, root, showColumns, showPicked, showState, shown } from "./display.js";
import { Outbox } from "./outbox.js";
import { followPastes } from "./pasting.js";
import { showUnsaved } from "./questions.js";
import { Sender } from "./sender.js";
import { Undo } from "./undo.js";

const served = JSON.parse(document.getElementById("state").textContent);
const outbox = new Outbox(root.dataset.user, root.dataset.sheet);
root.dataset.outbox = outbox.key;

/** The date, or date and time, on the laboratory's clock. */
function now(cell) {
  const time = cell.matches(".moment") ? { timeStyle: "short" } : {};
  const format = new Intl.DateTimeFormat("en-GB", { dateStyle: "short", ...time, timeZone: root.dataset.timeZone });
  return format.format(new Date()).replace(",", "");
}

function makeRoom({ target, detail }) {
  const grid = target.closest("[data-grid]");
  if (!grid) return;
  if (grid.matches(".along")) return showColumns(target.closest("tr").dataset.of, detail.rows);
  showColumns(grid.dataset.grid, detail.columns);
  // Pasted rows that run past a repeated reading are more readings of it.
  const rows = [...grid.tBodies[0].rows];
  const spare = rows.filter((row) => row.hidden);
  const before = grid.matches(".down") ? rows.length - spare.length : rows.indexOf(spare[0]);
  for (const row of spare.slice(0, Math.max(0, detail.rows - before))) row.hidden = false;
}

function addSpecimen(table) {
  const lines = root.querySelector(`tr[data-of="${table}"]`)?.parentElement;
  const across = root.querySelector(`[data-grid="${table}"]`);
  const count = (across?.querySelectorAll("thead [data-column]:not([hidden])") ?? lines.querySelectorAll("tr:not([hidden])")).length;
  showColumns(table, count + 1);
  focus((across ?? lines).querySelector(`:is(td[data-column="${count}"], [data-position="${count}"]) [data-cell]`));
}

function pick(button) {
  const cell = cellAt(button.parentElement.dataset.picks);
  const others = codesIn(cell).filter((code) => code.toLowerCase() !== button.value.toLowerCase());
  fill(new Map([[cell, (button.ariaPressed === "true" ? others : [...others, button.value]).join(", ")]]));
}

function edit() {
  const autosave = new Autosave(outbox, root.dataset);
  autosave.learn(served);
  const undo = new Undo(autosave);

  root.addEventListener("input", ({ isTrusted, target }) => {
    if (!target.dataset.cell) return;
    undo.note(target);
    autosave.typed(target);
    expectFilling(target);
    offerNextRepeat(target);
    if (isTrusted) offerNextLine(target);
    showPicked();
  });
  for (const name of ["change", "focusout"]) {
    root.addEventListener(name, () => autosave.typingIn && autosave.flush());
  }
  root.addEventListener("grid:grow", makeRoom);
  followPastes(undo);

  root.addEventListener("keydown", (event) => {
    const { target: cell, key, code } = event;
    const control = event.ctrlKey || event.metaKey;
    if (!cell.dataset.cell) return;
    if (control && key === "z") undo.lastStep();
    else if (control && key === "s") autosave.flush();
    else if (control && key === ";" && cell.matches(".date, .moment")) fill(new Map([[cell, now(cell)]]));
    else if (event.altKey && code === "KeyH") open(`${document.getElementById("history").href}?cell=${cell.dataset.cell}`);
    else return;
    event.preventDefault();
  });

  root.addEventListener("click", (event) => {
    const { adds, now: id, takes } = event.target.dataset;
    const picked = event.target.closest("[data-picks] button");
    if (picked) pick(picked);
    else if (adds) addSpecimen(adds);
    else if (id) fill(new Map([[document.getElementById(id), now(document.getElementById(id))]]));
    else if (takes) {
      reveal(cellAt(takes));
      fill(new Map([[cellAt(takes), event.target.value]]));
      focus(cellAt(takes));
    }
  });

  document.getElementById("submit").addEventListener("submit", async (event) => {
    const form = event.target;
    event.preventDefault();
    if (form.ariaBusy === "true") return;
    form.ariaBusy = "true";
    if (await autosave.flush()) {
      form.elements.version.value = autosave.state.version;
      form.elements.csrfmiddlewaretoken.value = csrfToken();
      form.submit();
    } else form.ariaBusy = "false";
  });

  root.addEventListener("htmx:afterSwap", ({ target }) => target.closest("[data-changes-sheet]") && autosave.refresh());
  root.addEventListener("sheet:changed", () => autosave.refresh());
  window.addEventListener("online", () => autosave.run());
  document.addEventListener("visibilitychange", () => autosave.flush());
  window.addEventListener("beforeunload", (event) => outbox.edits.size && event.preventDefault());
  // On a slow connection, typing can begin before this script has arrived.
  for (const cell of root.querySelectorAll("[data-cell]")) {
    const text = cell.matches("select") ? (cell.querySelector("[selected]")?.value ?? "") : cell.defaultValue;
    shown.set(cell, text);
    if (cell.value === text) continue;
    undo.note(cell);
    autosave.typed(cell);
  }
  autosave.show();
  autosave.run();
}

/** Find a specimen's first visible reading, or else its first result. */
function firstCellOf(specimen) {
  const own = [...root.querySelectorAll(`[id^="cell-${specimen}."], [id^="result-${specimen}."]`)];
  const open = own.filter((cell) => !cell.closest("[hidden], details:not([open])"));
  for (const cell of root.querySelectorAll(".pointed")) cell.classList.remove("pointed");
  for (const cell of own) cell.classList.add("pointed");
  setTimeout(() => own.forEach((cell) => cell.classList.remove("pointed")), 2500);
  return open.find((cell) => cell.matches("input.number:not([readonly]), a.number[href]")) ?? open[0] ?? own[0];
}

// A finding's link leads to its cell, whether that is typed in, computed or only read. A chart's point leads to its specimen.
document.addEventListener("click", (event) => {
  const path = event.target.dataset.goesTo;
  if (!path) return;
  const [reading, result] = ["cell", "result"].map((sort) => document.getElementById(`${sort}-${path}`));
  const cell = result?.textContent && !reading?.value ? result : (reading ?? result ?? firstCellOf(path));
  if (!cell) return;
  event.preventDefault();
  reveal(cell);
  if (cell.dataset.cell) focus(cell);
  else cell.scrollIntoView({ block: "center", inline: "center" });
});

// The sections of one table scroll sideways together, so that a specimen's cells stay one above another.
root.addEventListener("scroll", ({ target }) => {
  const grid = target.querySelector?.(":scope > [data-grid]");
  if (!grid) return;
  for (const { parentElement: other } of root.querySelectorAll(`[data-grid="${grid.dataset.grid}"]`)) {
    if (other.scrollWidth === target.scrollWidth) other.scrollLeft = target.scrollLeft;
  }
}, true);

if (root.dataset.saveUrl) edit();
else {
  // A sheet that is only read never changes under its reader: an approval is of what was on show.
  const sender = new Sender(outbox, { saveUrl: root.dataset.lateUrl });
  sender.learn(served);
  const { state } = sender;
  showState(state, new Map(), null);
  outbox.adopt().then(async () => {
    outbox.dropSaved(state.cells);
    showUnsaved(outbox);
    await sender.reportLate();
    showUnsaved(outbox);
  });
  if (state.pending) setTimeout(() => location.reload(), 3000);
}
