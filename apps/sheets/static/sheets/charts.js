// The charts beside a sheet. The server draws them; here they are swapped in, and tell of the point under the pointer.

const tip = Object.assign(document.createElement("div"), { className: "tip", hidden: true });
const drawn = new WeakMap();

export function showCharts(pictures) {
  for (const holder of document.querySelectorAll("[data-chart]")) {
    const picture = pictures[holder.dataset.chart] ?? "";
    holder.parentElement.hidden = !picture;
    if (drawn.get(holder) === picture) continue;
    drawn.set(holder, picture);
    holder.innerHTML = picture;
    tip.hidden = true;
  }
}

function showTip(point) {
  const card = point.closest(".chart");
  card.append(Object.assign(tip, { textContent: point.dataset.tip, hidden: false }));
  const [at, frame] = [point, card].map((each) => each.getBoundingClientRect());
  const middle = at.left + at.width / 2 - frame.left;
  const above = at.top - frame.top - tip.offsetHeight;
  tip.style.left = `${Math.max(0, Math.min(middle - tip.offsetWidth / 2, frame.width - tip.offsetWidth))}px`;
  tip.style.top = `${above < 0 ? at.bottom - frame.top : above}px`;
}

// A finger cannot hover, so its first tap on a point shows the values, and the second goes to the cells.
let told = null;
let isFirstTap = false;

document.addEventListener("pointerover", ({ target }) => (target.dataset?.tip ? showTip(target) : (tip.hidden = true)));
document.addEventListener("pointerdown", ({ target, pointerType }) => {
  isFirstTap = pointerType === "touch" && Boolean(target.dataset?.tip) && target !== told;
  told = target;
});
document.addEventListener("click", (event) => isFirstTap && event.target.dataset?.tip && event.stopPropagation(), true);
