// What the phone holds: the server's last word on each sheet of the day's layers, and the steps taken since, in their order.
//
// A step names its sheet. A layer begun without a signal has no ids yet, so it goes by its step's id until it has.
// A step that has been sent never changes, and the server does each id once.
//
// Tabs hear of each other's writes a moment late. So a tab writes only the parts that it has changed, and leaves a step
// alone while another tab is typing into it.

const STILL_TYPING_MS = 4000;
const OF_ONE_SHEET = /^(points\.|reasons\.|tested_on|remarks)/;
const pointOf = (path) => path.match(/^points\.\d+\./)?.[0];
const indexOf = (point) => Number(point.split(".")[1]);
const inOrder = (points) => [...new Set(points)].sort((one, other) => indexOf(one) - indexOf(other));
const newId = () => [...crypto.getRandomValues(new Uint32Array(4))].map((part) => part.toString(36)).join("-");

/** A card's place in the page's address: its layer and its sheet. */
export const addressOf = (card) => (card.id === card.sheet ? card.id : `${card.id}.${card.sheet}`);

/** A named place has no chainages, and a single chainage no length. Their points go by their offsets. */
export const hasLength = (card) => card.from_m !== card.to_m;

export const countPoints = (cells) => Math.max(0, ...Object.keys(cells).filter((path) => cells[path] && pointOf(path)).map((path) => Number(path.split(".")[1]) + 1));

export class Store {
  isKept = true;
  #held = { cards: [], steps: [], became: {} };
  #tab = newId();

  constructor(user) {
    this.key = `labdat:roadside:${user}`;
  }

  /** Read afresh each time, since another tab may have taken steps too. */
  #read() {
    try {
      for (const part of this.isKept ? Object.keys(this.#held) : []) {
        this.#held[part] = JSON.parse(localStorage.getItem(`${this.key}:${part}`)) ?? this.#held[part];
      }
    } catch {
      this.isKept = false;
    }
    return this.#held;
  }

  #change(edit) {
    const held = this.#read();
    const before = Object.keys(held).map((part) => [part, JSON.stringify(held[part])]);
    const result = edit(held);
    try {
      for (const [part, was] of before) {
        const text = JSON.stringify(held[part]);
        if (text !== was) localStorage.setItem(`${this.key}:${part}`, text);
      }
    } catch {
      this.isKept = false;
    }
    return result;
  }

  get steps() {
    return this.#read().steps;
  }

  /** Each with what has been typed since, and `typed` naming those cells. */
  get cards() {
    const { cards, steps } = this.#read();
    return cards.map((card) => {
      const typed = Object.assign({}, ...steps.filter((step) => step.sheet === card.sheet && step.action === "cells").map((step) => step.cells));
      return { ...card, stored: card.cells, cells: { ...card.cells, ...typed }, typed: Object.keys(typed), isLocal: typeof card.id === "string" };
    });
  }

  /** The sheet at `address`. A layer's id alone means its returned sheet, or else its last. */
  card(address) {
    const key = String(this.#read().became[address] ?? address);
    const cards = this.sheetsOf(key.split(".")[0]);
    if (key.includes(".")) return cards.find((card) => addressOf(card) === key);
    return cards.find((card) => card.status === "returned") ?? cards.at(-1);
  }

  /** The cards of one layer, oldest first. */
  sheetsOf(id) {
    return this.cards.filter((card) => String(card.id) === String(id)).sort((one, other) => one.sheet - other.sheet);
  }

  type(card, cells, day) {
    this.#change(({ steps }) => {
      let step = steps.findLast((each) => each.sheet === card.sheet);
      if (step?.action !== "cells" || step.isSent) steps.push((step = { id: newId(), action: "cells", sheet: card.sheet, day, cells: {}, seen: {}, seen_at: card.updated_at }));
      step.typed = { tab: this.#tab, at: Date.now() };
      for (const [path, text] of Object.entries(cells)) {
        const point = pointOf(path);
        const watched = [path, ...Object.keys(card.cells).filter((other) => point && other.startsWith(point))];
        for (const each of watched) step.seen[each] ??= card.cells[each] ?? "";
        step.cells[path] = text;
      }
    });
  }

  /** Begin the layer above, or else a further sheet of the same layer for retests. Gives its address. */
  beginNext(card, isRetest = false) {
    const id = newId();
    const cells = Object.fromEntries(Object.entries(card.cells).filter(([path]) => !OF_ONE_SHEET.test(path)));
    const blank = { state: "untested", status: "draft", editable: true, results: {}, problems: {}, findings: [], marked: [], deviations: {} };
    this.#change(({ cards, steps }) => {
      cards.unshift({ ...card, ...blank, id, sheet: id, number: card.number + (isRetest ? 0 : 1), cells });
      steps.push({ id, action: "next", is_retest: isRetest, sheet: card.sheet });
    });
    return id;
  }

  /** Gives the step's id, which becomes the address of the sheet that it opens. */
  ask(card, action) {
    const id = newId();
    this.#change(({ steps }) => steps.push({ id, action, sheet: card.sheet, version: card.version }));
    return id;
  }

  /** The first step that waits for no other, noted as sent. */
  take() {
    return this.#change(({ steps }) => {
      const step = steps.find((each, at) => !each.refusal && typeof each.sheet === "number" && !steps.slice(0, at).some((earlier) => earlier.sheet === each.sheet));
      return step && !this.#isAnothers(step) && Object.assign(step, { isSent: true });
    });
  }

  #isAnothers({ typed }) {
    return typed && typed.tab !== this.#tab && Math.abs(Date.now() - typed.at) < STILL_TYPING_MS;
  }

  get isHoldingBack() {
    return this.steps.some((step) => this.#isAnothers(step));
  }

  #put(held, card, sheet = card.sheet) {
    const at = held.cards.findIndex((each) => each.sheet === sheet);
    held.cards = held.cards.filter((each) => each.sheet !== sheet && each.sheet !== card.sheet);
    held.cards.splice(Math.max(at, 0), 0, card);
  }

  settle(step, card) {
    this.#change((held) => {
      held.steps = held.steps.filter((each) => each.id !== step.id);
      this.#put(held, card, step.action === "next" ? step.id : card.sheet);
      if (step.action === "cells" || step.action === "submit") return;
      held.became = { ...Object.fromEntries(Object.entries(held.became).slice(-30)), [step.id]: addressOf(card) };
      for (const later of held.steps) if (later.sheet === step.id) later.sheet = card.sheet;
    });
  }

  /** A request that holds no values is simply dropped. */
  refuse(step, { layer, ...refusal }) {
    this.#change((held) => {
      if (layer) this.#put(held, layer);
      if (step.action === "submit" || step.action === "retest") held.steps = held.steps.filter((each) => each.id !== step.id);
      for (const each of held.steps) if (each.id === step.id) each.refusal = refusal;
    });
  }

  /** A sheet with steps still to go keeps the card that they were taken on. So does one that another tab has since renewed. */
  renew(fresh) {
    this.#change((held) => {
      const isNewer = (card) => fresh.some((each) => each.sheet === card.sheet && each.version < card.version);
      const busy = held.cards.filter((card) => isNewer(card) || held.steps.some((step) => step.sheet === card.sheet || step.id === card.id));
      held.cards = [...busy, ...fresh.filter((card) => !busy.some((each) => each.sheet === card.sheet))];
    });
  }

  /** A refused step with all that follows from it: the sheet's later values, or those of a layer that it begins. */
  hangingOn(step, steps = this.steps) {
    const found = [step];
    for (const each of steps.filter((other) => other.id !== step.id)) {
      const isOwn = step.action === "cells" && each.action === "cells" && each.sheet === step.sheet;
      if (isOwn || found.some(({ id }) => id === each.sheet)) found.push(each);
    }
    return found;
  }

  /** `how` is "retry", "insist", "append" or "discard". */
  resolve(step, how) {
    this.#change((held) => {
      const own = held.steps.find((each) => each.id === step.id);
      if (!own || how === "retry") return delete own?.refusal;
      const hanging = this.hangingOn(own, held.steps);
      const theirs = held.cards.find((card) => card.sheet === own.sheet)?.cells ?? {};
      replace(held, hanging, how === "discard" ? [] : [again(hanging, theirs, how)]);
    });
  }

  /**
   * Put a refused step's points on a new sheet of the layer `onto`, with the `apparatus` that they were weighed with.
   * Layers that were begun above them follow. Gives the new sheet's address.
   */
  move(step, onto, apparatus) {
    const id = newId();
    const source = this.cards.find((card) => card.sheet === (step.action === "next" ? step.id : step.sheet));
    this.#change((held) => {
      const own = held.steps.find((each) => each.id === step.id);
      if (!own) return;
      const typing = held.steps.filter((each) => each.action === "cells" && each.sheet === source.sheet);
      const cells = own.action === "anew" ? own.cells : onNewSheet(typing, source, apparatus);
      // A point that names its first layer would not count for another.
      const wanted = Object.entries(cells).filter(([path]) => onto.number === source.number || !path.endsWith(".layer"));
      const moved = { id, action: "anew", sheet: source.isLocal ? onto.sheet : own.sheet, onto: onto.id, cells: Object.fromEntries(wanted) };
      for (const each of held.steps.filter((other) => other !== own && other.action === "next")) {
        if (each.sheet === own.id || (each.sheet === source.sheet && onto.id !== source.id)) Object.assign(each, { sheet: id, refusal: undefined });
      }
      replace(held, own.action === "anew" ? [own] : [own, ...typing], [moved]);
    });
    return id;
  }
}

/** Put `successors` in the place of the first of `steps`, and drop those with any layer that they begin. */
function replace(held, steps, successors) {
  const gone = new Set(steps.map(({ id }) => id));
  held.steps = held.steps.flatMap((each) => (each === steps[0] ? successors : gone.has(each.id) ? [] : [each]));
  held.cards = held.cards.filter((card) => !gone.has(card.id));
}

/** The cells that `steps` typed, and those together with the cells that they saw. */
function valuesOf(steps) {
  const typed = Object.assign({}, ...steps.map((step) => step.cells));
  return { typed, mine: { ...Object.assign({}, ...steps.map((step) => step.seen).reverse()), ...typed } };
}

/** One new step for refused ones: over the colleague's points, or with the clashing points placed after them. */
function again(steps, theirs, how) {
  const { typed, mine } = valuesOf(steps);
  const changed = steps[0].refusal.changed.map(pointOf).filter(Boolean);
  // A later point at one place retests the earlier, so my later points move along too, in their order.
  const isLater = (point) => how === "append" && indexOf(point) >= countPoints(theirs) && changed.some((each) => indexOf(each) < indexOf(point));
  const clashing = inOrder([...changed, ...Object.keys(typed).map(pointOf).filter((point) => point && isLater(point))]);
  const cells = Object.fromEntries(Object.entries(typed).filter(([path]) => !clashing.includes(pointOf(path))));
  const free = countPoints({ ...theirs, ...cells });
  clashing.forEach((point, turn) => {
    const to = how === "append" ? `points.${free + turn}.` : point;
    for (const path of Object.keys({ ...theirs, ...mine }).filter((each) => each.startsWith(point))) {
      cells[path.replace(point, to)] = mine[path] ?? "";
    }
  });
  return { id: newId(), action: "cells", sheet: steps[0].sheet, day: steps[0].day, cells, seen: theirs };
}

/** For a sheet that has closed: each point that was touched goes whole onto a further sheet. */
function onNewSheet(steps, card, apparatus) {
  const { typed, mine } = valuesOf(steps);
  const points = inOrder(Object.keys(typed).map(pointOf).filter(Boolean));
  const wanted = Object.entries(mine).filter(([path]) => (pointOf(path) ? points.includes(pointOf(path)) : path in typed));
  const cells = wanted.map(([path, text]) => [path.replace(/^points\.\d+\./, (point) => `points.${points.indexOf(point)}.`), text]);
  const setup = apparatus.filter((path) => !card.governed.includes(path)).map((path) => [path, card.cells[path] ?? ""]);
  return { tested_on: card.cells.tested_on || (steps[0]?.day ?? ""), ...Object.fromEntries([...setup, ...cells]) };
}
