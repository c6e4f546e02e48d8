// What every page has: dialogs, the user's menu, and forms that are sent once.

import { csrfToken } from "./csrf.js";

document.addEventListener("click", ({ target }) => {
  const opener = target.closest("[data-opens]");
  if (opener) document.getElementById(opener.dataset.opens).showModal();
  if (target.matches("[data-prints]")) print();
  target.closest("[data-closes]")?.closest("dialog").close();
  for (const menu of document.querySelectorAll("details.menu[open]")) {
    if (!menu.contains(target)) menu.open = false;
  }
});

document.addEventListener("change", ({ target }) => {
  if (!target.matches("[data-ticks-all]")) return;
  for (const box of target.form.elements) {
    if (box.name === target.dataset.ticksAll) box.checked = target.checked;
  }
});

// The server copes with a second click. This only shows that the first was heard.
document.addEventListener("submit", (event) => {
  const form = event.target;
  if (event.defaultPrevented || form.method !== "post") return;
  if (form.ariaBusy === "true") event.preventDefault();
  form.ariaBusy = "true";
  setTimeout(() => (form.ariaBusy = "false"), 10_000);
});

window.addEventListener("pageshow", () => {
  for (const form of document.forms) form.ariaBusy = "false";
});

document.addEventListener("htmx:configRequest", ({ detail }) => {
  detail.headers["X-CSRFToken"] = csrfToken();
});

// A part of a page that comes back as the login page means that the login has expired.
document.addEventListener("htmx:beforeSwap", ({ detail, target }) => {
  if (new URL(detail.xhr.responseURL).pathname !== "/login/") return;
  detail.shouldSwap = false;
  if (!target.matches("[data-quiet]")) location.reload();
});

document.querySelector("main [aria-invalid=true]")?.focus();
