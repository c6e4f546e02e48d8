// What every list has: a box that ticks all the rows of its page, and filters that fold away on a phone.

const boxesOf = (all) => [...all.form.elements].filter((box) => box.type === "checkbox" && box.name === all.dataset.ticksAll);

/** Put the count beside the buttons that act on the ticked rows, or else under the table. */
function counterOf(all) {
  const known = all.form.querySelector("output.ticked");
  if (known) return known;
  const counter = Object.assign(document.createElement("output"), { className: "ticked" });
  const bar = all.form.querySelector(".bulk");
  if (bar) bar.prepend(counter);
  else all.closest("table").after(counter);
  return counter;
}

function showTicks() {
  for (const all of document.querySelectorAll("[data-ticks-all]")) {
    const boxes = boxesOf(all);
    const count = boxes.filter((box) => box.checked).length;
    all.disabled = !boxes.length;
    all.checked = count > 0 && count === boxes.length;
    all.indeterminate = count > 0 && count < boxes.length;
    counterOf(all).value = count ? `${all.dataset.count} ${count}/${boxes.length}` : "";
  }
}

document.addEventListener("change", ({ target }) => {
  if (target.matches("[data-ticks-all]")) for (const box of boxesOf(target)) box.checked = target.checked;
  if (target.type === "checkbox") showTicks();
});
document.addEventListener("htmx:afterSettle", showTicks);
window.addEventListener("pageshow", () => setTimeout(showTicks)); // once the browser has put the ticks back

// A phone shows one line of tabs, so the current one is brought into view.
for (const tab of document.querySelectorAll("nav.tabs [aria-current]")) {
  tab.parentElement.scrollLeft = tab.offsetLeft - innerWidth / 4;
}

document.addEventListener("click", ({ target }) => {
  if (target.matches(".filters .unfold")) target.setAttribute("aria-expanded", target.matches("[aria-expanded=false]"));
});
