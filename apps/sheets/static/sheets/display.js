// Showing the server's state on the page, without touching the cursor or anything unsaved.

import { showCharts } from "./charts.js";

export const root = document.getElementById("sheet");
const saving = document.getElementById("saving");

export const cellAt = (path) => root.querySelector(`[data-cell="${CSS.escape(path)}"]`);

/** What each input showed when it last came from the server: the base of the next edit. */
export const shown = new WeakMap();

export function showColumns(grid, count) {
  for (const cell of root.querySelectorAll(`[data-grid="${grid}"] [data-column][hidden]`)) {
    if (Number(cell.dataset.column) < count) cell.hidden = false;
  }
  for (const line of root.querySelectorAll(`tr[data-of="${grid}"][hidden]:not([data-later])`)) {
    if (Number(line.dataset.position) < count) line.hidden = false;
  }
}

/** Show the next row once this one is begun, in a table whose specimens run downwards. */
export function offerNextLine(cell) {
  const line = cell.closest("tr[data-of]");
  const next = line?.nextElementSibling;
  if (!next?.hidden || (line.querySelector(".cell") !== cell && !line.closest(".along"))) return;
  if ("later" in next.dataset) next.hidden = false;
  else if (!line.parentElement.querySelector(".first-turn")) showColumns(next.dataset.of, Number(next.dataset.position) + 1);
}

/** Bring a cell out of a spare column, a spare row or a closed fold. */
export function reveal(cell) {
  const grid = cell.closest("[data-grid]");
  if (grid) showColumns(grid.dataset.grid, Number(cell.closest("td").dataset.column) + 1);
  const line = cell.closest("tr[data-of]");
  if (line) showColumns(line.dataset.of, Number(line.dataset.position) + 1);
  for (let row = cell.closest("tr"); row?.hidden; row = row.previousElementSibling) row.hidden = false;
  cell.closest("details")?.setAttribute("open", "");
}

/** Keep a blank row after the last value of a repeated reading. */
export function offerNextRepeat(cell) {
  const row = cell.closest("tr[data-repeat]");
  if (!cell.value || !row) return;
  const next = `[data-repeat="${row.dataset.repeat}"][data-turn="${Number(row.dataset.turn) + 1}"]`;
  for (const each of row.parentElement.querySelectorAll(next)) each.hidden = false;
}

export const codesIn = (cell) => cell.value.split(/[,;]/).map((code) => code.trim()).filter(Boolean);

export function showPicked() {
  for (const button of root.querySelectorAll("[data-picks] button")) {
    const codes = codesIn(cellAt(button.parentElement.dataset.picks));
    button.ariaPressed = codes.some((code) => code.toLowerCase() === button.value.toLowerCase());
  }
}

/** Assign only what differs: a sheet has thousands of cells, and the browser lays out again after each assignment. */
function set(object, name, value) {
  if (object[name] !== value) object[name] = value;
}

const registered = JSON.parse(document.getElementById("registered").textContent);

/** Mark the cells that the register will fill in, such as a tin's mass, so that Enter skips them before the server answers. */
export function expectFilling(cell) {
  const path = cell?.dataset.cell ?? "";
  const code = cell?.value.normalize().toLowerCase().replace(/\s/g, "");
  for (const [name, codes] of Object.entries(registered[path.replace(/\.\d+\b/g, ".*")] ?? {})) {
    cellAt(path.replace(/[^.]+$/, name))?.classList.toggle("prefilled", codes.includes(code));
  }
}

const WANTING = ':is(.needed, [aria-invalid="true"], [data-flag="deviation"], [data-flag="error"])';

/** Mark the stages and the optional parts that want something, and the optional parts that hold something. */
function showProgress() {
  for (const link of root.querySelectorAll(".stages a")) {
    link.classList.toggle("wanting", Boolean(root.querySelector(`${link.hash} ${WANTING}`)));
  }
  for (const part of root.querySelectorAll(".optional")) {
    const isFilled = [...part.querySelectorAll("[data-cell]")].some(({ value, dataset }) => value && value !== dataset.initial);
    set(part.dataset, "state", part.querySelector(WANTING) ? "wanting" : isFilled ? "filled" : "unused");
  }
}

function setValue(cell, text, isGoverned) {
  if (cell.value === text) return;
  const hasCursor = cell === document.activeElement;
  cell.value = text;
  if (hasCursor) cell.select?.();
  // What a file fills in by the hundred stays folded away.
  if (text && !(isGoverned && cell.closest("details"))) reveal(cell);
  offerNextRepeat(cell);
}

export function showTrouble(name, isOn) {
  root.querySelector(`[data-trouble="${name}"]`).hidden = !isOn;
}

export function showSaving(name) {
  if (saving.dataset.state === name) return;
  saving.dataset.state = name;
  saving.textContent = saving.dataset[name];
}

const lastHtml = {};

function showParts({ deviations, ...others }) {
  for (const [name, html] of Object.entries(others)) {
    if (lastHtml[name] !== html) root.querySelector(`[data-part="${name}"]`).innerHTML = lastHtml[name] = html;
  }
  // The reasons are inputs, so each deviation's block is kept for as long as it applies.
  const holder = root.querySelector('[data-part="deviations"]');
  const fresh = Object.assign(document.createElement("div"), { innerHTML: deviations });
  const find = (parent, block) => parent.querySelector(`[data-code="${block.dataset.code}"]`);
  for (const block of [...holder.children]) {
    if (!find(fresh, block) && !block.contains(document.activeElement)) block.remove();
  }
  for (const block of [...fresh.children]) {
    const kept = find(holder, block);
    if (kept) kept.querySelector("[data-findings]").replaceWith(block.querySelector("[data-findings]"));
    else holder.append(block);
  }
  document.getElementById("deviations").hidden = !holder.children.length;
}

function showProblem(cell, problem) {
  const isRefused = Boolean(problem && !problem.blank);
  const wasNeeded = cell.classList.contains("needed");
  set(cell, "ariaInvalid", String(isRefused));
  cell.classList.toggle("needed", Boolean(problem?.blank));
  set(cell, "placeholder", problem?.blank ? saving.dataset.needed : (cell.dataset.placeholder ?? ""));
  if (problem?.blank && !wasNeeded) reveal(cell);
  if (!isRefused) return cell.removeAttribute("aria-describedby");
  // Cells with the same problem share one line.
  const list = cell.closest("[data-block]").querySelector("[data-messages]");
  const text = ` — ${problem.message}`;
  let message = [...list.children].find((each) => each.lastChild.data === text);
  if (message) message.firstChild.append(`; ${problem.label}`);
  else {
    message = Object.assign(document.createElement("li"), { id: `${cell.id}-message` });
    message.append(Object.assign(document.createElement("b"), { textContent: problem.label }), text);
    list.append(message);
  }
  cell.setAttribute("aria-describedby", message.id);
}

export function showState(state, edits, typingIn) {
  showParts(state.parts);
  showCharts(state.pictures);
  root.classList.toggle("pending", state.pending);
  for (const list of root.querySelectorAll("[data-messages]")) list.replaceChildren();
  const isLeftOut = (path) => !/\.(excluded_because|verdict)$/.test(path) && state.left_out.some((each) => path.startsWith(`${each}.`));
  for (const cell of root.querySelectorAll(".cell")) {
    const { cell: path, result, fixed } = cell.dataset;
    set(cell.dataset, "flag", state.flags[path ?? result ?? fixed] ?? "");
    cell.classList.toggle("left-out", isLeftOut(path ?? result ?? fixed));
    if (result) set(cell, "textContent", state.results[result] ?? "");
    if (state.results[result]) cell.closest("tr[data-of][hidden]")?.removeAttribute("hidden");
    cell.classList.toggle("measured", (path ?? fixed) in state.measured);
    if (fixed in state.measured) cell.title = state.measured[fixed];
    if (!path) continue;
    const text = state.cells[path] ?? "";
    if (edits.has(path)) {
      setValue(cell, edits.get(path).value);
      shown.set(cell, edits.get(path).base);
    } else if (cell !== typingIn) {
      setValue(cell, text, path in state.governed);
      shown.set(cell, text);
    }
    const [problem, governor, filler] = ["problems", "governed", "prefilled"].map((key) => !edits.has(path) && state[key][path]);
    showProblem(cell, problem || null);
    // A cell that another record governs is not typed into.
    set(cell, cell.matches("select") ? "disabled" : "readOnly", Boolean(governor));
    cell.classList.toggle("prefilled", Boolean(filler));
    set(cell, "title", governor || problem?.message || state.measured[path] || filler || "");
  }
  for (const path of edits.keys()) expectFilling(cellAt(path));
  showProgress();
  showPicked();
}
