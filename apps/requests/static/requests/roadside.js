// One person's part of the schedule, on the roadside page. The phone keeps the last copy, to read without a signal.

const PAUSE_MS = 60_000;
const TIME_OUT_MS = 20_000;

const panel = document.getElementById("my-schedule");
const { user, url } = panel.dataset;
const key = `labdat:schedule:${user}`;

function show(html, isFresh) {
  // Drawn again only if it reads otherwise, so that no button is replaced under a finger.
  const wording = (root) => [...root.querySelectorAll(".card")].map((card) => card.textContent).join();
  const copy = Object.assign(document.createElement("div"), { innerHTML: html });
  if (!isFresh || wording(copy) !== wording(panel)) panel.replaceChildren(...copy.children);
  panel.dataset.state = isFresh ? "fresh" : "kept";
}

let kept = "";
try {
  kept = localStorage.getItem(key) ?? "";
} catch {
  // Without storage, the copy lasts as long as the page.
}

async function refresh() {
  try {
    const response = await fetch(url, { redirect: "error", signal: AbortSignal.timeout(TIME_OUT_MS) });
    const html = await response.text();
    if (!response.ok || !html.startsWith(`<div data-for="${user}">`)) throw new Error("Someone else is logged in.");
    show((kept = html), true);
  } catch {
    return show(kept, false);
  }
  try {
    localStorage.setItem(key, kept);
  } catch {
    // As above.
  }
}

show(kept, false);
delete panel.dataset.state; // not known to be stale until the server fails to answer
refresh();
for (const event of ["online", "offline"]) window.addEventListener(event, refresh);
document.addEventListener("visibilitychange", () => document.hidden || refresh());
setInterval(() => document.hidden || refresh(), PAUSE_MS);
