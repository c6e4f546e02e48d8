// Spreadsheet habits for tables of inputs: Enter, arrows, Escape, fill right or down, and pasting a block.
//
// Tables that share a `data-grid` name count as one grid. A `.cell` is an input, a select or an output.
// To make room, the grid sends `grid:grow` with the rows and columns wanted, for the page to answer.
// A page whose cells can change under the cursor cancels `grid:escape`, and takes the typing back itself.

export const isEditable = (cell) => cell?.matches("input, select") && !cell.disabled && !cell.readOnly;
// Enter passes over what the register or an instrument has filled in. The arrows and the mouse still reach it.
// So it does with a blank cell that stands in for a reading which is there.
const isSpare = (cell) => !cell.value && cell.dataset.insteadOf && document.getElementById(cell.dataset.insteadOf).value;
const isToType = (cell) => isEditable(cell) && !cell.matches(".prefilled, .measured") && !isSpare(cell);
const isShown = (element) => !element.closest("[hidden], details:not([open])");

/** The cells that are on show in the grid of `cell`, row by row. */
function matrixOf(cell) {
  const grid = cell.closest("[data-grid]");
  if (!grid) return [[cell]];
  const rows = [...document.querySelectorAll(`[data-grid="${grid.dataset.grid}"] tbody tr`)].filter(isShown);
  return rows.map((row) => [...row.querySelectorAll(".cell")].filter(isShown)).filter((row) => row.length);
}

const inOrder = (matrix, byRow) => (byRow ? matrix.flat() : matrix[0].flatMap((_cell, column) => matrix.map((row) => row[column])));

function locate(cell) {
  const matrix = matrixOf(cell);
  const row = matrix.findIndex((cells) => cells.includes(cell));
  return { matrix, row, column: matrix[row].indexOf(cell) };
}

function grow(cell, rows, columns) {
  cell.dispatchEvent(new CustomEvent("grid:grow", { bubbles: true, detail: { rows, columns } }));
}

/** The nearest editable cell in one direction within the grid. */
function neighbour(cell, down, right, isWanted = isEditable) {
  const { matrix, row, column } = locate(cell);
  for (let r = row + down, c = column + right; matrix[r]?.[c]; r += down, c += right) {
    if (isWanted(matrix[r][c])) return matrix[r][c];
  }
  return null;
}

/** The first editable cell before or after the whole grid of `cell`. */
function beyond(cell, step, isWanted = isEditable) {
  const own = new Set(matrixOf(cell).flat());
  const cells = [...document.querySelectorAll(".cell")].filter((each) => each === cell || (isWanted(each) && isShown(each)));
  if (step < 0) cells.reverse();
  return cells.slice(cells.indexOf(cell) + 1).find((each) => !own.has(each));
}

/** Down the column and then to the top of the next, as the paper form is filled in. A grid marked `along` goes by rows. */
function onward(cell, step) {
  const cells = inOrder(matrixOf(cell), cell.closest(".along"));
  if (step < 0) cells.reverse();
  return cells.slice(cells.indexOf(cell) + 1).find(isToType) ?? beyond(cell, step, isToType);
}

/** The rest of the grid's cells, column by column or else row by row. */
export function cellsAfter(cell, byRow) {
  const cells = cell.closest("[data-grid]") ? inOrder(matrixOf(cell), byRow) : [...cell.closest(".fields").querySelectorAll(".cell")];
  return cells.slice(cells.indexOf(cell) + 1).filter(isEditable);
}

export function focus(cell) {
  if (!cell) return;
  cell.focus();
  cell.select?.();
}

/** Sideways arrows leave a cell unless they are moving the caret through its text. */
function atEdge(cell, step) {
  if (cell.matches("select")) return true;
  const { selectionStart: start, selectionEnd: end, value } = cell;
  return end - start === value.length || (start === end && start === (step > 0 ? value.length : 0));
}

/** Change cells as one step, which the page hears as if each had been typed. */
export function fill(values) {
  const cells = [...values.keys()];
  if (!cells.length) return;
  cells[0].dispatchEvent(new CustomEvent("grid:fill", { bubbles: true, detail: { cells } }));
  for (const [cell, value] of values) {
    cell.value = value;
    cell.dispatchEvent(new Event("input", { bubbles: true }));
  }
  cells[0].dispatchEvent(new Event("change", { bubbles: true }));
}

function copyAlong(cell, down, right) {
  const values = new Map();
  for (let next = neighbour(cell, down, right); next; next = neighbour(next, down, right)) {
    values.set(next, cell.value);
  }
  fill(values);
}

/** Excel's clipboard text: tabs between cells, and quotes around a cell that holds a tab or a line end. */
function parseBlock(text) {
  const rows = [[]];
  const cells = /(?:"((?:[^"]|"")*)"|([^\t\n]*))(\t|\n)/g;
  for (const [, quoted, bare, end] of `${text.replace(/\r\n?/g, "\n").replace(/\n$/, "")}\n`.matchAll(cells)) {
    rows.at(-1).push((quoted?.replaceAll('""', '"').replace(/\s+/g, " ") ?? bare).trim());
    if (end === "\n") rows.push([]);
  }
  return rows.slice(0, -1);
}

function optionFor(select, text) {
  const wanted = text.toLowerCase();
  return [...select.options].find((option) => [option.value, option.text].some((name) => name.toLowerCase() === wanted));
}

/**
 * Each value lands where it would in a spreadsheet. Those with no cell to take them are reported.
 *
 * Where specimens are rows, a block that runs past the row's end has them across, so none of it is taken.
 */
export function paste(cell, block) {
  const start = locate(cell);
  grow(cell, start.row + block.length, start.column + Math.max(...block.map((row) => row.length)));
  const { matrix, row, column } = locate(cell);
  const values = new Map();
  let skipped = 0;
  block.forEach((texts, r) =>
    texts.forEach((text, c) => {
      const target = matrix[row + r]?.[column + c];
      const value = target?.matches("select") ? optionFor(target, text)?.value : text;
      if (isEditable(target) && value !== undefined) values.set(target, value);
      else if (text) skipped += 1;
    }),
  );
  if (cell.closest(".along") && block.some((texts) => texts.slice(matrix[row].length - column).some(Boolean))) values.clear();
  fill(values);
  cell.dispatchEvent(new CustomEvent("grid:pasted", { bubbles: true, detail: { block, skipped, filled: [...values.keys()] } }));
}

function move(cell, event) {
  const { key, shiftKey } = event;
  const step = key === "ArrowUp" || key === "ArrowLeft" || (key === "Enter" && shiftKey) ? -1 : 1;
  if (key === "Enter") return onward(cell, step) ?? cell;
  if (shiftKey) return null;
  if ((key === "ArrowUp" || key === "ArrowDown") && !cell.matches("select")) {
    return neighbour(cell, step, 0) ?? beyond(cell, step) ?? cell;
  }
  if ((key === "ArrowLeft" || key === "ArrowRight") && atEdge(cell, step)) {
    return neighbour(cell, 0, step) ?? (cell.closest("[data-grid]") ? cell : (beyond(cell, step) ?? cell));
  }
  return null;
}

let valueOnEntry = "";

document.addEventListener("focusin", ({ target }) => {
  if (target.matches(".cell")) valueOnEntry = target.value;
});

// As in a spreadsheet, the first click takes the whole cell, and the second places the caret.
document.addEventListener("mousedown", (event) => {
  if (!event.target.matches("[data-grid] input.cell") || event.target === document.activeElement) return;
  event.preventDefault();
  focus(event.target);
});

document.addEventListener("keydown", (event) => {
  const cell = event.target;
  if (!cell.matches(".cell") || event.isComposing || event.altKey) return;
  if (event.ctrlKey || event.metaKey) {
    const direction = { r: [0, 1], d: [1, 0] }[event.key];
    if (!direction || cell.closest("[data-grid]")?.dataset.fillKey !== event.key) return;
    copyAlong(cell, ...direction);
  } else if (event.key === "Escape") {
    const isLeftToGrid = cell.dispatchEvent(new Event("grid:escape", { bubbles: true, cancelable: true }));
    if (isLeftToGrid && cell.value !== valueOnEntry) fill(new Map([[cell, valueOnEntry]]));
    focus(cell);
  } else if (event.key === "F2") {
    cell.setSelectionRange?.(cell.value.length, cell.value.length);
  } else {
    const next = move(cell, event);
    if (!next) return;
    if (next === cell) cell.blur();
    focus(next);
  }
  event.preventDefault();
});

document.addEventListener("paste", (event) => {
  const text = event.clipboardData.getData("text/plain");
  if (!event.target.matches?.(".cell") || !/[\t\r\n]/.test(text)) return;
  event.preventDefault();
  paste(event.target, parseBlock(text));
});
