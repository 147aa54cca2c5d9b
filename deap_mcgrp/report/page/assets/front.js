// Returns a function that marks a plan as the chosen one.
function drawFront(choose) {
  const svg = byId("front");
  const x = axis(data.plans.map((plan) => plan.cost), 70, 420);
  const y = axis(data.plans.map((plan) => plan.balance), 230, 12);
  for (const tick of x.ticks) {
    add(svg, "line", { x1: x.at(tick), x2: x.at(tick), y1: 8, y2: 234 });
    add(svg, "text", { x: x.at(tick), y: 247, "text-anchor": "middle" }, figure(tick));
  }
  for (const tick of y.ticks) {
    add(svg, "line", { x1: 66, x2: 424, y1: y.at(tick), y2: y.at(tick) });
    add(svg, "text", { x: 62, y: y.at(tick) + 4, "text-anchor": "end" }, figure(tick));
  }
  add(svg, "text", { x: 245, y: 264, "text-anchor": "middle" }, "Total cost");
  const upright = { transform: "translate(10 121) rotate(-90)", "text-anchor": "middle" };
  add(svg, "text", upright, `Balance (${data.measure})`);

  const spots = data.plans.map((plan) => ({ cx: x.at(plan.cost), cy: y.at(plan.balance) }));
  data.plans.forEach((plan, index) => {
    const dot = add(svg, "circle", { ...spots[index], r: 3.5, class: plan.padding ? "plan padded" : "plan" });
    add(dot, "title", {}, `Plan ${index + 1}: cost ${figure(plan.cost)}, balance ${figure(plan.balance)}`);
    dot.addEventListener("click", (event) => {
      event.stopPropagation();
      choose(index);
    });
  });
  svg.addEventListener("click", (event) => {
    const pointer = pointerAt(svg, event);
    const gaps = spots.map(({ cx, cy }) => Math.hypot(cx - pointer.x, cy - pointer.y));
    choose(gaps.indexOf(Math.min(...gaps)));
  });
  const ring = add(svg, "circle", { r: 7, class: "chosen", "pointer-events": "none" });
  return (index) => {
    ring.setAttribute("cx", spots[index].cx);
    ring.setAttribute("cy", spots[index].cy);
  };
}

function axis(values, first, last) {
  const low = Math.min(...values);
  const span = Math.max(...values) - low;
  if (!span) return { at: () => (first + last) / 2, ticks: [low] };
  const power = 10 ** Math.floor(Math.log10(span / 5));
  const step = power * [1, 2, 5, 10].find((factor) => factor * power >= span / 5);
  const ticks = [];
  for (let count = Math.ceil(low / step); count * step <= low + span; count++) ticks.push(count * step || 0);
  return { at: (value) => first + ((value - low) / span) * (last - first), ticks };
}
