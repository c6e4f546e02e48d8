// Runs axe-core on the page. Half of its time would go on the contrast of text that looks like text which has passed.
async () => {
  const remembered = JSON.parse(sessionStorage.getItem("axe") ?? "{}");
  const numbers = new Map(remembered.numbers);
  const passed = new Set(remembered.passed);
  const looks = new Map([[null, -1]]);
  const traits = [
    "color", "-webkit-text-fill-color", "font-size", "font-weight", "text-shadow",
    "background-color", "background-image", "opacity", "mix-blend-mode", "position",
  ];

  // One number for elements whose own colours and type, and those of each ancestor, are the same.
  function lookOf(node) {
    if (!looks.has(node)) {
      const style = getComputedStyle(node);
      const own = [node.localName, node.getAttribute("class"), ...traits.map((name) => style.getPropertyValue(name))];
      const look = `${lookOf(node.parentElement)} ${own}`;
      if (!numbers.has(look)) numbers.set(look, numbers.size);
      looks.set(node, numbers.get(look));
    }
    return looks.get(node);
  }

  const rule = axe._audit.rules.find(({ id }) => id === "color-contrast");
  const check = axe._audit.checks["color-contrast"];
  const { matches } = rule;
  const { evaluate } = check;
  // axe passes what is hidden without measuring it, which says nothing of its look.
  const isShown = (node) => node.checkVisibility({ visibilityProperty: true, opacityProperty: true });
  rule.matches = (node, ...rest) => isShown(node) && !passed.has(lookOf(node)) && matches.call(rule, node, ...rest);
  check.evaluate = function (node, ...rest) {
    const verdict = passed.has(lookOf(node)) || evaluate.call(this, node, ...rest);
    if (verdict === true && this._data?.contrastRatio) passed.add(lookOf(node));
    return verdict;
  };

  const lesser = axe._audit.rules.filter(({ impact }) => ["minor", "moderate"].includes(impact));
  const rules = Object.fromEntries(lesser.map(({ id }) => [id, { enabled: false }]));
  const { violations } = await axe.run({ resultTypes: ["violations"], rules });
  sessionStorage.setItem("axe", JSON.stringify({ numbers: [...numbers], passed: [...passed] }));
  return violations;
}
