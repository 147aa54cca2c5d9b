// The ways to choose a plan: the plot, its buttons and sliders, and the arrow keys.
const BEST_IN = {
  cost: ["cheapest", "Cheapest"],
  balance: ["evenest", "Evenest"],
  overlap: ["tidiest", "Tidiest"],
  intrusion: ["tidiest", "Tidiest"],
  changes: ["steadiest", "Fewest changes"],
  routes: ["fewest", "Fewest routes"],
};

// Returns a function that marks the chosen plan.
function makeChooser(choose) {
  const limits = new Map(); // on the objectives that have no axis
  const isFront = data.axes.length > 1;
  let chosen;
  let offered = data.plans;

  function addButton(id, text, plan) {
    add(byId("picks"), "button", { id }, text).addEventListener("click", () => choose(plan()));
  }

  function addSlider({ name }, isShade) {
    const [low, high] = extent(data.plans.map((plan) => figureOf(plan, name)));
    const row = add(byId("sliders"), "label", {}, `${capitalised(name)} at most `);
    const shown = add(row, "output", {}, high);
    const slider = add(row, "input", { id: `most-${name}`, type: "range", min: low, max: high, value: high });
    if (isShade) byId("shades").textContent = `The darker, the ${name.endsWith("s") ? "fewer" : "less"} ${name}.`;
    slider.addEventListener("input", () => {
      limits.set(name, Number(slider.value));
      // Other limits may leave no plan with as little as that.
      const others = data.plans.filter((plan) => [...limits].every(([own, most]) => own === name || figureOf(plan, own) <= most));
      limits.set(name, Math.max(limits.get(name), extent(others.map((plan) => figureOf(plan, name)))[0]));
      shown.textContent = slider.value = limits.get(name);
      offered = others.filter((plan) => figureOf(plan, name) <= limits.get(name));
      const asGood = offered.find(({ point }) => point[1] <= chosen.point[1]);
      choose(offered.includes(chosen) ? chosen : asGood ?? least(offered, ({ point }) => point[1]));
    });
  }

  function mark(plan) {
    chosen = plan;
    const isOutside = plan === data.today ? plan.isFar : !plan.isUseful;
    const isWhole = byId("whole").checked || isOutside;
    byId("beyond").textContent = isWhole ? "" : data.beyond.join(" ");
    if (isFront) drawFront({ chosen, offered, isWhole, choose });
  }

  if (data.plans.length > 1) {
    addButton("suggested", "Suggested", () => data.plans[data.suggested]);
    // Where both count, intrusion says more of tidiness than overlap does.
    for (const name of data.objectives.filter((name) => name !== "overlap" || !data.objectives.includes("intrusion"))) {
      addButton(...BEST_IN[name], () => least(offered, (plan) => figureOf(plan, name)));
    }
    addButton("knee", "Knee", () => knee(offered));
  } else if (data.today) {
    addButton("cheapest", "The plan", () => data.plans[0]);
  }
  if (data.today) addButton("today", "◆ Today", () => data.today);
  if (data.plans.length > 1) data.axes.slice(2).forEach((axis, at) => addSlider(axis, at === 0));
  byId("plot").hidden = !isFront;
  byId("padded").hidden = !data.plans.some((plan) => plan.padding);
  byId("tail").hidden = !data.beyond.length;
  byId("whole").addEventListener("change", () => mark(chosen));
  onKey((event) => {
    const rightwards = data.axes[0].name === "cost" ? 1 : -1; // plans come by rising cost
    const step = { ArrowLeft: -rightwards, ArrowRight: rightwards }[event.key];
    if (step && !byId("choosing").hidden) choose(offered[offered.indexOf(chosen) + step] ?? chosen);
  });
  return mark;
}

// As `knee` in model/plans/choice.py.
function knee(plans) {
  const scales = data.objectives.map((name) => [name, ...extent(plans.map((plan) => figureOf(plan, name)))]);
  const shares = (plan) => scales.map(([name, low, high]) => (figureOf(plan, name) - low) / (high - low || 1));
  return least(plans, (plan) => sum(shares(plan)));
}
