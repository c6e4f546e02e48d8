// The roadside page. All that is typed goes into the store first, so the page works the same with a signal and without.

import { askToKeep } from "../../web/stored.js";
import { hold } from "../../web/tabs.js";
import { handOver, holder, keep } from "./keeping.js";
import { Store, addressOf, countPoints, hasLength } from "./store.js";
import { Sync } from "./sync.js";
import { degreeOf, facts, part, root, showDay, showLayer, showRefusals } from "./view.js";

const { user } = root.dataset;
const store = new Store(user);
hold(store.key); // while this page is open, no other sends its steps
const asked = () => location.hash.slice(1).split("/")[0];
const current = () => store.card(asked());
const sync = new Sync(store, root.dataset, show, () => current()?.id ?? asked().split(".")[0], followLogin);
let isLoading = true; // until the server first answers, a layer that the phone lacks may yet come
const isReplaced = () => (holder() ?? user) !== user;

/** The server has said who is logged in. If that is someone else, their page takes this one's place. */
async function followLogin(loggedIn) {
  await handOver(loggedIn, location.pathname).catch(() => {});
  if (loggedIn !== user && (store.isKept || !store.steps.length)) location.reload();
}

/** The point in the address, or else the first that has no K yet. The address keeps it and its sheet, so that neither changes unasked. */
function pointOnShow(card) {
  const given = Number(location.hash.split("/")[1]);
  const count = countPoints(card.cells);
  const open = () => Array.from({ length: count }, (_each, index) => index).find((index) => !degreeOf(card, index).k);
  const index = given ? Math.min(given - 1, count) : (open() ?? Math.max(count - 1, 0));
  const address = `#${addressOf(card)}/${given || index + 1}`;
  if (location.hash !== address) history.replaceState(null, "", address);
  return index;
}

function show() {
  const [card, steps] = [current(), store.steps];
  root.classList.toggle("replaced", isReplaced());
  part("#replaced").hidden = !(isReplaced() && sync.trouble);
  const isAwaited = isLoading && !card && Boolean(asked());
  part("#loading").hidden = !(isAwaited || (isLoading && !store.cards.length));
  part("#day").hidden = Boolean(card) || isAwaited;
  part("#layer").hidden = !card;
  if (card) showLayer(card, pointOnShow(card), !sync.trouble, store.sheetsOf(card.id));
  else showDay(store.cards, isLoading);
  showRefusals(store, (step, how, onto) => {
    if (onto) go(store.move(step, onto, facts.apparatus));
    else store.resolve(step, how);
    show();
    sync.run();
  });
  const state = steps.some((step) => step.refusal) ? "refused" : sync.trouble || (steps.length ? "waiting" : "saved");
  const status = part("#syncing");
  if (status.dataset.state !== state || !status.textContent) status.textContent = status.dataset[(status.dataset.state = state)];
  part("#login").hidden = sync.trouble !== "login";
  part("#unkept").hidden = store.isKept;
  askToKeep(part("#fleeting"), Boolean(sync.trouble && steps.length));
  Object.assign(part("#denial"), { hidden: !sync.denial, textContent: sync.denial });
}

function go(address, index) {
  document.activeElement.blur();
  location.hash = index === undefined ? address : `${address}/${index + 1}`;
  sync.denial = "";
  show();
}

const datedByHand = new Set(); // sheets that are being copied from an earlier day's notes
const DENSITY = /^(points\.\d+\.)(soil_g|ring_soil_g|wet_density_g_cm3)$/;
const pointsWeighedIn = (cells) => Object.keys(cells).filter((path) => cells[path]).flatMap((path) => path.match(DENSITY)?.[1] ?? []);

/** A sheet keeps the day on which it was begun, and a point weighed on a later day keeps that, however late they reach the server. */
function datesFor(held, typed, today) {
  if (!held.tested_on) return { tested_on: today };
  if (!/^\d{4}-/.test(held.tested_on) || held.tested_on >= today) return {};
  const begun = pointsWeighedIn(typed).filter((point) => !pointsWeighedIn(held).includes(point) && !held[`${point}day`]);
  return Object.fromEntries(begun.map((point) => [`${point}day`, today]));
}

function type(cells) {
  if (isReplaced()) return show();
  const card = current();
  const today = new Intl.DateTimeFormat("en-CA", { timeZone: root.dataset.timeZone }).format(new Date());
  if ("tested_on" in cells) datedByHand.add(card.sheet);
  store.type(card, datedByHand.has(card.sheet) ? cells : { ...datesFor(card.cells, cells, today), ...cells }, today);
  show();
  sync.soon();
}

/** A keypad has no plus sign, so 420 means the one place in the layer that ends so, and 74420 means Km 74+420. */
function chainageIn(text, { from_m: from, to_m: to }) {
  const [, whole, fraction = ""] = text.trim().match(/^(\d{1,7})(?:[.,](\d{1,2}))?$/) ?? [];
  if (!whole || (from === null && whole.length <= 3)) return text;
  const kilometres = Array.from({ length: Math.floor(to / 1000) - Math.floor(from / 1000) + 1 }, (_each, turn) => Math.floor(from / 1000) + turn);
  const places = whole.length > 3 ? [Number(whole)] : kilometres.map((km) => 1000 * km + Number(whole));
  const within = places.length > 1 ? places.filter((metres) => metres >= from && metres <= to) : places;
  if (within.length !== 1) return text;
  return `Km ${Math.floor(within[0] / 1000)}+${String(within[0] % 1000).padStart(3, "0")}${fraction && `.${fraction}`}`;
}

function nextPoint() {
  const card = current();
  go(asked(), Math.min(pointOnShow(card) + 1, countPoints(card.cells)));
  part("#point .field:not([hidden]) input").focus();
}

const isAtOnePlace = (card, other) => ["work_item_id", "stretch", "side"].every((name) => other[name] === card[name]);
const weighings = () => [...root.querySelectorAll("#point .offsets ~ .field:not([hidden]) input")];

/** Only a chainage pairs two points of one sheet, so a point without one is retested on a later sheet of its layer. */
function sheetForRetests(card) {
  // Sheets that were begun on the phone come after the server's, in the order of their steps.
  const turnOf = (each) => (each.isLocal ? store.steps.findIndex((step) => step.id === each.id) + 2 ** 50 : each.sheet);
  const open = store.cards.find((other) => other.editable && other.number === card.number && isAtOnePlace(card, other) && turnOf(other) > turnOf(card));
  return open ? addressOf(open) : store.beginNext(card, true);
}

function retestPoint() {
  const card = current();
  const cell = (name, index) => `points.${index}.${name}`;
  const place = Object.fromEntries(["chainage", "offset", "layer"].map((name) => [name, card.cells[cell(name, pointOnShow(card))] ?? ""]));
  if (!place.chainage) go(sheetForRetests(card));
  const free = countPoints(current().cells);
  type(Object.fromEntries(Object.entries(place).map(([name, text]) => [cell(name, free), text])));
  go(asked(), free);
  weighings()[0].focus();
}

function nextLayer() {
  const card = current();
  const isAbove = (other) => other.number === card.number + 1 && isAtOnePlace(card, other);
  go(store.cards.find(isAbove)?.id ?? store.beginNext(card));
  scrollTo(0, 0);
  sync.run();
}

/** The server judges these at once, so they wait for a signal and for all that was typed. */
async function ask(action) {
  await sync.run();
  const card = current();
  if (sync.trouble || store.steps.some((step) => step.sheet === card.sheet)) return;
  const opened = store.ask(card, action);
  await sync.run();
  if (action === "retest" && store.card(opened)) go(opened, 0);
}

root.addEventListener("input", ({ target: { name, value, form } }) => {
  if (!form) return; // the choice of a layer for refused points
  const card = current();
  if (form.id !== "point") return type({ [name]: value });
  type({ [`points.${pointOnShow(card)}.${name}`]: name === "chainage" ? chainageIn(value, card) : value });
});

root.addEventListener("click", ({ target }) => {
  if (target.matches("#points button")) go(asked(), Number(target.value));
  if (target.matches("#sheets button")) go(target.value);
  if (target.matches(".offsets button")) {
    type({ [`points.${pointOnShow(current())}.offset`]: target.ariaPressed === "true" ? "" : target.value });
    [...(hasLength(current()) ? [part("#point-chainage")] : []), ...weighings()].find((input) => !input.value)?.focus();
  }
  const actions = { "no-oversize": () => type({ blank_share: "none" }), "next-point": nextPoint, "retest-point": retestPoint, "next-layer": nextLayer, submit: () => ask("submit"), retest: () => ask("retest") };
  actions[target.id]?.();
});

// Enter stops at a point's last cell, so that its K stays in view.
root.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || !event.target.matches("input")) return;
  event.preventDefault();
  const inputs = [...event.target.form.querySelectorAll(".field:not([hidden]) input:not([readonly])")];
  const next = inputs[inputs.indexOf(event.target) + 1];
  if (next) next.focus();
  else event.target.blur();
  next?.select();
});

root.addEventListener("focusout", () => setTimeout(show));
window.addEventListener("hashchange", () => (asked() && !current() ? sync.run({ withDay: true }) : show()));
window.addEventListener("storage", () => {
  show();
  if (isReplaced()) sync.run({ withDay: true });
});
window.addEventListener("online", () => sync.run({ withDay: true }));
document.addEventListener("visibilitychange", () => {
  show(); // a page that was asleep has heard of no login
  sync.run({ withDay: !document.hidden });
});
window.addEventListener("beforeunload", (event) => !store.isKept && store.steps.length && event.preventDefault());

/** The page and every file that it has loaded, for the worker to give out when there is no signal. */
async function keepForLater() {
  await navigator.serviceWorker.register(root.dataset.workerUrl);
  const files = performance.getEntriesByType("resource").map(({ name }) => name).filter((name) => name.includes("/static/"));
  if (!(await keep(user, location.pathname, files))) return;
  await navigator.serviceWorker.ready;
  navigator.storage?.persist?.();
  root.dataset.kept = "true";
}

part("#plain-network").hidden = "serviceWorker" in navigator;
if ("serviceWorker" in navigator) {
  // A browser that was taken past its warning about the certificate opens pages, but refuses the worker.
  const tellIfDistrusted = (error) => (part("#plain-network").hidden = error.name !== "SecurityError");
  window.addEventListener("load", () => keepForLater().catch(tellIfDistrusted));
}
show();
sync.run({ withDay: true }).finally(() => {
  isLoading = false;
  show();
});
