// A changed choice is not in the preview yet, so importing waits until the file has been checked again.
document.addEventListener("input", (event) => {
  const bar = event.target.closest("#choices")?.querySelector(".again");
  if (!bar) return;
  bar.classList.add("changed");
  bar.querySelector("button").classList.add("primary");
  bar.querySelector("[role=status]").hidden = false;
  document.getElementById("import")?.setAttribute("disabled", "");
});
