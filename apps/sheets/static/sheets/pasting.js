// After a paste: where the block has landed, and an offer to turn it, since workbooks have specimens either way round.

import { focus, paste } from "../web/grid.js";
import { root, showTrouble } from "./display.js";

function turned(block) {
  const width = Math.max(...block.map((texts) => texts.length));
  return Array.from({ length: width }, (_each, column) => block.map((texts) => texts[column] ?? ""));
}

export function followPastes(undo) {
  const notice = root.querySelector('[data-trouble="paste"]');
  const part = (name) => notice.querySelector(`[data-${name}]`);

  root.addEventListener("grid:pasted", ({ target, detail: { block, skipped, filled } }) => {
    const isBlock = block.flat().length > 1;
    showTrouble("paste", isBlock || skipped > 0);
    notice.classList.toggle("warning", skipped > 0);
    part("landed").hidden = !filled.length;
    part("span").textContent = [...new Set([filled[0], filled.at(-1)])].map((cell) => cell?.ariaLabel).join(" → ");
    part("skipped").hidden = !(filled.length && skipped);
    part("refused").hidden = filled.length > 0;
    part("turns").hidden = !(isBlock && target.closest("[data-grid]"));
    part("turns").onclick = () => {
      if (filled.length) undo.lastStep();
      focus(target);
      paste(target, turned(block));
    };
  });
  // Turning undoes the last step, so the offer ends with the next change.
  root.addEventListener("input", () => showTrouble("paste", false));
  part("dismisses").addEventListener("click", () => showTrouble("paste", false));
}
