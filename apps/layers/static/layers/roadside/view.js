// Showing the day's layers, and one point of one layer.

import { numberIn, provisional, stoniness } from "./provisional.js";
import { addressOf, countPoints, hasLength } from "./store.js";

export const root = document.getElementById("roadside");
export const facts = JSON.parse(document.getElementById("facts").textContent);
export const part = (selector) => root.querySelector(selector);

const MARKS = { pass: " ✓", fail: " ✗", short: " ≈", doubtful: " ?", "conditional-pass": " (✓)", "conditional-fail": " (✗)" };
const make = (tag, properties) => Object.assign(document.createElement(tag), properties);
const copyOf = (id) => document.getElementById(id).content.firstElementChild.cloneNode(true);
const localized = (text) => (document.documentElement.lang === "vi" ? text.replace(/(\d)\.(\d)/g, "$1,$2") : text);
const shownAs = (path, text) => (/(^tested_on|\.day)$/.test(path) ? text.replace(/^(\d{4})-(\d\d)-(\d\d)$/, "$3/$2/$1") : /^(equipment|cone_no|density_method|reasons)|offset$/.test(path) ? text : localized(text));
const patternOf = (path) => path.replace(/\.\d+\./, ".*.");
const titleOf = (card) => `${root.dataset.layer} ${card.number} · ${card.stretch.replaceAll("Km ", "Km\u00a0")}${card.side === "whole" ? "" : ` · ${facts.words[card.side]}`}`;

/** The server's K, unless something has been typed that it has not seen. */
export function degreeOf(card, index) {
  const isBehind = card.isLocal || card.typed.some((path) => path.startsWith(`points.${index}.`) || !/^(points|reasons)\./.test(path));
  const hasOtherCone = card.cells.cone_no !== card.stored.cone_no && card.governed.includes("sand_density_g_cm3");
  if (hasOtherCone) return {}; // only the server knows its calibration
  if (isBehind) return { ...provisional(card.cells, index, facts.ranges), isProvisional: true };
  return { k: card.results[`points.${index}.k_pct`], verdict: card.results[`points.${index}.verdict`] };
}

const everyPoint = (card) => Array.from({ length: countPoints(card.cells) }, (_each, index) => degreeOf(card, index));

export function showDay(cards, isLoading) {
  const links = cards.map((card) => {
    const link = Object.assign(copyOf("card"), { href: `#${addressOf(card)}` });
    const state = card.status === "approved" ? card.state : card.status;
    link.querySelector("strong").textContent = titleOf(card);
    Object.assign(link.querySelector(".chip"), { textContent: facts.words[state], className: `chip ${state}` });
    const degrees = everyPoint(card).filter(({ k }) => k && state !== "void").map(({ k, verdict }) => `${localized(k)}${MARKS[verdict] ?? ""}`);
    link.querySelector("small").textContent = [card.work_item, ...degrees].join(" · ");
    return link;
  });
  part("#cards").replaceChildren(...links);
  part("#no-cards").hidden = isLoading || cards.length > 0;
}

function showInput(input, card, path, isWanted = true) {
  const text = card.cells[path] ?? "";
  const range = facts.ranges[patternOf(path)];
  const isTyping = document.hasFocus() && input === document.activeElement && input.dataset.path === `${card.number} ${path}`;
  const problem = !card.typed.includes(path) && card.problems[path];
  const isAmiss = card.typed.includes(path) && text && range && !isTyping && Number.isNaN(numberIn(text, range));
  if (!isTyping) input.value = shownAs(path, text);
  input.dataset.path = `${card.number} ${path}`;
  input.readOnly = !card.editable || card.governed.includes(path);
  input.ariaInvalid = Boolean(isAmiss || (problem && !problem.blank));
  input.closest(".field").hidden = !(isWanted || text);
  input.closest(".field").querySelector("p").textContent = isAmiss ? localized(range.join(" … ")) : problem && !problem.blank ? problem.message : "";
}

function showPoint(card, index) {
  const { cells } = card;
  const has = (name) => Boolean(cells[`points.${index}.${name}`]);
  const byCutter = has("ring_soil_g") || (Boolean(cells.ring_cm3) && !has("soil_g") && !has("sand_before_g"));
  const byCone = !byCutter && !has("wet_density_g_cm3");
  const stones = stoniness(cells);
  const wanted = { sand_before_g: byCone, sand_after_g: byCone, soil_g: byCone, ring_soil_g: byCutter, wet_density_g_cm3: false, oversize_pct: stones !== "fine", day: Boolean(card.marked?.includes(`points.${index}.day`)) };
  for (const input of part("#point").querySelectorAll("input")) showInput(input, card, `points.${index}.${input.name}`, wanted[input.name]);
  part("#point-offset").closest(".field").hidden = hasLength(card);
  part("#point-chainage").placeholder = part("#point-chainage").dataset[hasLength(card) ? "along" : "atPlace"];
  for (const button of root.querySelectorAll(".offsets button")) {
    button.ariaPressed = (cells[`points.${index}.offset`] ?? "").startsWith(button.value);
    button.disabled = !card.editable;
  }
  const { k, verdict = "", isProvisional } = degreeOf(card, index);
  part("#degree").className = verdict;
  part("#degree strong").textContent = k ? localized(k) : "—";
  part("#degree b").textContent = facts.words[verdict] ?? "";
  part("#degree small").hidden = !(k && isProvisional);
  part("#before-band").hidden = !(verdict && card.has_band && (isProvisional || card.is_before_band));
  part("#no-oversize").hidden = !card.editable || Boolean(stones) || has("oversize_pct");
  const hasRoom = card.editable && countPoints(cells) < facts.mostPoints;
  part("#retest-point").hidden = !(hasRoom && verdict in MARKS && verdict !== "pass" && (has("chainage") || !hasLength(card)));
  part("#next-point").hidden = !hasRoom;
}

function showTabs(card, index) {
  const degrees = everyPoint(card);
  const holder = part("#points");
  const count = Math.max(degrees.length, index + 1);
  while (holder.children.length > count) holder.lastChild.remove();
  while (holder.children.length < count) holder.append(make("button", { type: "button", value: holder.children.length }));
  [...holder.children].forEach((button, at) => {
    const verdict = degrees[at]?.verdict ?? "";
    Object.assign(button, { textContent: `${at + 1}${MARKS[verdict] ?? ""}`, className: verdict, ariaPressed: at === index });
  });
}

function showSetup(card) {
  const isTyped = Object.keys(card.cells).some((path) => path.endsWith(".wet_density_g_cm3"));
  for (const input of part("#setup").querySelectorAll("input")) showInput(input, card, input.name, input.name !== "density_method" || isTyped);
  part("#setup summary span").textContent = [shownAs("tested_on", card.cells.tested_on ?? ""), card.cells.cone_no].filter(Boolean).join(" · ");
  const isReady = card.cells.ring_cm3 || (card.cells.sand_density_g_cm3 && card.cells.cone_sand_g);
  if ((card.editable && !isReady && !countPoints(card.cells)) || part('#setup [aria-invalid="true"]')) part("#setup").open = true;
}

function showChecks(card, index) {
  const elsewhere = ([path]) => !path.startsWith(`points.${index}.`) && !path.startsWith("reasons.") && path !== "tested_on" && !card.typed.includes(path);
  const problems = Object.entries(card.problems).filter(elsewhere).map(([_path, { label, message }]) => `${label}: ${message}`);
  const lines = [...problems, ...card.findings];
  part("#checks ul").replaceChildren(...lines.map((textContent) => make("li", { textContent })));
  const holder = part("#reasons");
  for (const input of holder.querySelectorAll("input")) if (!(input.name in card.deviations)) input.closest(".field").remove();
  for (const [path, text] of Object.entries(card.deviations)) {
    if (!holder.elements[path]) holder.appendChild(copyOf("reason")).querySelector("input").name = path;
    holder.elements[path].closest("label").querySelector("[data-text]").textContent = text;
    showInput(holder.elements[path], card, path);
  }
  part("#checks").hidden = !lines.length && !holder.children.length;
}

/** A layer with several sheets on the phone, such as a returned one and its retest, has a button for each. */
function showSheets(card, cards) {
  const holder = part("#sheets");
  holder.hidden = cards.length < 2;
  while (holder.children.length > cards.length) holder.lastChild.remove();
  while (holder.children.length < cards.length) holder.append(make("button", { type: "button" }));
  cards.forEach((each, at) => {
    const textContent = `${at + 1} · ${facts.words[each.status]}`;
    Object.assign(holder.children[at], { textContent, value: addressOf(each), ariaPressed: each.sheet === card.sheet });
  });
}

export function showLayer(card, index, canAsk, sheets) {
  const required = card.cells.required_k_pct ? `K ≥ ${localized(card.cells.required_k_pct)} %` : "";
  part("#layer h1").textContent = titleOf(card);
  part("#layer .heading p").textContent = [card.work_item, required, facts.words[card.status], /^(failed|conditional)/.test(card.state) && `${root.dataset.layer}: ${facts.words[card.state]}`].filter(Boolean).join(" · ");
  Object.assign(part("#returned"), { hidden: card.status !== "returned", textContent: card.status_reason });
  showSheets(card, sheets);
  showTabs(card, index);
  showPoint(card, index);
  showSetup(card);
  showChecks(card, index);
  Object.assign(part("#submit"), { hidden: !card.editable, disabled: !canAsk });
  Object.assign(part("#retest"), { hidden: card.editable || !card.offers_retest || sheets.at(-1).editable, disabled: !canAsk });
  part("#elsewhere").hidden = card.isLocal;
  part("[data-to=sheet]").href = root.dataset.sheetUrl.replace("/0/", `/${card.sheet}/`);
  part("[data-to=layer]").href = root.dataset.layerUrl.replace("/0/", `/${card.id}/`);
}

function describe([path, text], theirs) {
  const point = path.match(/^points\.(\d+)/);
  const label = [point && `${root.dataset.point} ${Number(point[1]) + 1}`, facts.labels[patternOf(path)] ?? path].filter(Boolean).join(", ");
  const [own, other] = [text, theirs[path] ?? ""].map((each) => shownAs(path, each));
  return `${label}: ${own || "—"}${other && other !== own ? ` (${root.dataset.stored}: ${other})` : ""}`;
}

/** What the server refused stays in sight, value by value, until the person says what is to become of it. */
export function showRefusals(store, resolve) {
  const refused = store.steps.filter((step) => step.refusal);
  const laid = refused.length ? store.cards.filter((card) => !card.isLocal && !card.is_struck_out) : [];
  const layers = new Map(laid.sort((one, other) => other.id - one.id).map((card) => [String(card.id), card]));
  const signature = JSON.stringify([refused.map((step) => store.hangingOn(step)), [...layers.keys()]]);
  if (part("#refusals").dataset.signature === signature) return;
  part("#refusals").dataset.signature = signature;
  const notices = refused.map((step) => {
    const notice = copyOf("refusal");
    const card = store.cards.find((each) => each.sheet === step.sheet);
    const values = store.hangingOn(step).flatMap((each) => Object.entries(each.cells ?? {}));
    const changed = step.refusal.changed ?? [];
    notice.querySelector("strong").textContent = card ? titleOf(card) : "";
    notice.querySelector("span").textContent = step.refusal.detail;
    notice.querySelector("ul").append(...values.map((each) => make("li", { textContent: describe(each, card?.stored ?? {}) })));
    const isClosed = step.action === "cells" && card && !card.editable;
    const hasNoLayer = Boolean(card && values.length && (card.is_struck_out || step.action !== "cells"));
    const choice = notice.querySelector("select");
    choice.append(...[...layers].map(([id, each]) => new Option(`${titleOf(each)} · ${each.work_item}`, id)));
    notice.querySelector(".field").hidden = !hasNoLayer;
    const offered = { move: hasNoLayer, append: changed.length && changed.every((path) => path.startsWith("points.")), insist: changed.length, anew: isClosed && !hasNoLayer, retry: !changed.length && values.length && !card?.is_struck_out, discard: true };
    for (const button of notice.querySelectorAll("button")) {
      button.hidden = !offered[button.dataset.do];
      button.onclick = () => {
        const { do: how, asks } = button.dataset;
        if (how === "move" && !choice.reportValidity()) return;
        if (!asks || !values.length || confirm(asks)) resolve(step, how, { anew: card, move: layers.get(choice.value) }[how]);
      };
    }
    return notice;
  });
  part("#refusals").replaceChildren(...notices);
}
