// Dropping a rig's file anywhere on its sheet.

const holder = document.getElementById("recordings");
const hasFiles = (event) => event.dataTransfer.types.includes("Files");

document.addEventListener("dragover", (event) => {
  if (!hasFiles(event)) return;
  event.preventDefault();
  holder.classList.add("dragging");
});

document.addEventListener("dragleave", () => holder.classList.remove("dragging"));

document.addEventListener("drop", (event) => {
  if (!hasFiles(event)) return;
  event.preventDefault();
  holder.classList.remove("dragging");
  holder.scrollIntoView({ block: "center" });
  const input = holder.querySelector("input[type=file]");
  if (!input) return;
  const first = new DataTransfer();
  first.items.add(event.dataTransfer.files[0]);
  input.files = first.files;
  input.dispatchEvent(new Event("change", { bubbles: true }));
});

const sheet = holder.closest("#sheet");
const reload = () => window.htmx.trigger(holder, "reload");

sheet.addEventListener("rig:sent", reload);

// Any news of the sheet may be news of its files, which are read again when the specimen's size changes.
// Someone who is confirming columns or sending a file keeps the panel, and its answer brings the news.
sheet.addEventListener("sheet:overtaken", ({ detail }) => {
  const mayHaveChanged = detail.paths.length || holder.querySelector("[data-recording]");
  if (mayHaveChanged && !holder.querySelector(".plan, .htmx-request")) reload();
});

holder.addEventListener("htmx:confirm", (event) => {
  const form = event.target.closest(".drop");
  if (!form) return;
  const isTooLarge = form.elements.file.files[0]?.size > form.dataset.mostMb * 2 ** 20;
  form.querySelector("[data-too-large]").hidden = !isTooLarge;
  if (isTooLarge || !form.elements.file.files.length) event.preventDefault();
});

holder.addEventListener("htmx:xhr:progress", ({ target, detail }) => {
  const bar = target.querySelector(":scope.drop progress");
  if (bar && detail.total) Object.assign(bar, { hidden: false, value: detail.loaded / detail.total });
});

holder.addEventListener("htmx:afterRequest", ({ target, detail }) => {
  if (detail.successful || !target.matches(".drop")) return;
  target.querySelector("progress").hidden = true;
  target.querySelector("[data-not-sent]").hidden = false;
  target.reset();
});
