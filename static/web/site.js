// What every page has: dialogs, the user's menu, and forms that are sent once and lose nothing to an expired login.

import { csrfToken } from "./csrf.js";

// The second click of a double click does nothing. It would act again, or land on whatever the first has put there:
// a dialog's button, or one on the next page. A button that people press in a run, as to add rows, has `data-repeats`.
let lastPressed = null;
window.addEventListener("click", (event) => {
  const pressed = event.target.closest("button, a[href], summary");
  if (event.detail < 2) lastPressed = pressed;
  if (event.detail < 2 || !pressed || (pressed === lastPressed && "repeats" in pressed.dataset)) return;
  event.preventDefault();
  event.stopImmediatePropagation();
}, true);

document.addEventListener("click", ({ target }) => {
  const opener = target.closest("[data-opens]");
  if (opener) document.getElementById(opener.dataset.opens).showModal();
  if (target.matches("[data-prints]")) print();
  target.closest("[data-closes]")?.closest("dialog").close();
  for (const menu of document.querySelectorAll("details.menu[open]")) {
    if (opener || !menu.contains(target)) menu.open = false;
  }
});

const expired = document.getElementById("login-expired");
const isLoginPage = (request) => new URL(request.responseURL).pathname === "/login/";
let hasTyped = false;

document.addEventListener("input", ({ target }) => (hasTyped ||= Boolean(target.closest("main form"))));

/** It blocks, so that the browser itself can still send the form, with its button and its files. */
function hasLoginExpired() {
  const request = new XMLHttpRequest();
  request.open("GET", expired.dataset.probe, false);
  try {
    request.send();
    return isLoginPage(request);
  } catch {
    return false; // the browser's own error page keeps the form, and offers to send it again
  }
}

document.addEventListener("submit", (event) => {
  const form = event.target;
  if (event.defaultPrevented || form.method !== "post" || !expired || !form.closest("main")) return;
  if (hasLoginExpired()) {
    event.preventDefault();
    expired.showModal();
  } else if (form.elements.csrfmiddlewaretoken && csrfToken()) {
    form.elements.csrfmiddlewaretoken.value = csrfToken();
  }
});

// A form rests while its answer is awaited. It wakes by itself, since the page stays after a download or a stop.
document.addEventListener("submit", (event) => {
  const form = event.target;
  if (event.defaultPrevented || form.method !== "post") return;
  if (form.ariaBusy === "true") return event.preventDefault();
  form.ariaBusy = "true";
  setTimeout(() => (form.ariaBusy = "false"), 10_000);
});

window.addEventListener("pageshow", () => {
  for (const form of document.forms) form.ariaBusy = "false";
});

// htmx would queue a second press, and send it after the first.
document.addEventListener("htmx:confirm", (event) => {
  const { elt, verb, triggeringEvent } = event.detail;
  const isPress = ["click", "submit"].includes(triggeringEvent?.type);
  if (isPress && verb === "post" && elt.matches(".htmx-request")) event.preventDefault();
});

document.addEventListener("htmx:configRequest", ({ detail }) => {
  detail.headers["X-CSRFToken"] = csrfToken();
});

// A part of a page that comes back as the login page means that the login has expired.
document.addEventListener("htmx:beforeSwap", ({ detail, target }) => {
  if (!isLoginPage(detail.xhr)) return;
  detail.shouldSwap = false;
  if (target.matches("[data-quiet]")) return;
  if (hasTyped && expired) expired.showModal();
  else location.reload();
});

document.querySelector("main [aria-invalid=true]")?.focus();

// Whoever has the phone next must not open the roadside page as this person. What is still unsent stays for their next login.
document.querySelector("[data-logs-out]")?.addEventListener("submit", () => window.caches?.delete("roadside"));
