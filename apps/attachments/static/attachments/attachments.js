// An upload that gets no panel back must not look as if it had worked.

for (const name of ["htmx:responseError", "htmx:sendError"]) {
  document.addEventListener(name, ({ target }) => {
    if (!target.matches(".attachments form")) return;
    const notice = target.closest(".attachments").querySelector("[data-failed]");
    notice.textContent = notice.dataset.failed;
    target.reset();
  });
}

// A worker makes each thumbnail, so a new picture's may not be there yet.
document.addEventListener("error", ({ target }) => {
  if (!target.matches?.(".attachments img")) return;
  const tries = (target.dataset.tries = Number(target.dataset.tries ?? 0) + 1);
  if (tries <= 8) setTimeout(() => (target.src = `${target.src.split("?")[0]}?${tries}`), 1000 * tries);
}, true);
