// An upload that gets no panel back must not look as if it had worked.

for (const name of ["htmx:responseError", "htmx:sendError"]) {
  document.addEventListener(name, ({ target }) => {
    if (!target.matches(".attachments form")) return;
    const notice = target.closest(".attachments").querySelector("[data-failed]");
    notice.textContent = notice.dataset.failed;
    target.reset();
  });
}
