// Returns a function that marks the chosen plan, and shows only the plans that are offered.
function drawFront(choose) {
  const svg = byId("front");
  const plans = [...data.plans, ...(data.today ? [data.today] : [])];
  const x = axis(plans, "cost", 70, 420);
  const y = axis(plans, "balance", 230, 12);
  for (const [at, text] of x.ticks) {
    add(svg, "line", { x1: at, x2: at, y1: 8, y2: 234 });
    add(svg, "text", { x: at, y: 247, "text-anchor": "middle" }, text);
  }
  for (const [at, text] of y.ticks) {
    add(svg, "line", { x1: 66, x2: 424, y1: at, y2: at });
    add(svg, "text", { x: 62, y: at + 4, "text-anchor": "end" }, text);
  }
  add(svg, "text", { x: 245, y: 264, "text-anchor": "middle" }, `Total cost${x.unit}`);
  const upright = { transform: "translate(10 135) rotate(-90)", "text-anchor": "middle", style: "font-size: 10px" };
  add(svg, "text", upright, `Balance (${data.measure})${y.unit}`);

  const spots = new Map(plans.map((plan) => [plan, { cx: x.at(plan.cost), cy: y.at(plan.balance) }]));
  const dots = new Map(plans.map((plan) => [plan, drawPoint(svg, plan, spots.get(plan))]));
  for (const [plan, dot] of dots) {
    dot.addEventListener("click", (event) => {
      event.stopPropagation();
      choose(plan);
    });
  }
  svg.addEventListener("click", (event) => {
    const pointer = pointerAt(svg, event);
    const gap = (plan) => Math.hypot(spots.get(plan).cx - pointer.x, spots.get(plan).cy - pointer.y);
    choose(least(plans.filter((plan) => !dots.get(plan).classList.contains("hidden")), gap));
  });
  const ring = add(svg, "circle", { r: 7, class: "chosen", "pointer-events": "none" });
  return (chosen, offered) => {
    for (const [name, value] of Object.entries(spots.get(chosen))) ring.setAttribute(name, value);
    const shown = new Set([...offered, data.today]);
    for (const [plan, dot] of dots) dot.classList.toggle("hidden", !shown.has(plan));
  };
}

function drawPoint(svg, plan, { cx, cy }) {
  const dot = plan === data.today
    ? add(svg, "path", { class: "today", d: `M${cx} ${cy - 6}l6 6l-6 6l-6 -6z` })
    : add(svg, "circle", { cx, cy, r: 3.5, class: plan.padding ? "plan padded" : "plan" });
  if (data.isCompact && plan !== data.today) dot.style.fill = overlapColour(plan.overlap);
  add(dot, "title", {}, `${nameOf(plan)}: ${figuresOf(plan)}, overlap ${plan.overlap}`);
  return dot;
}

const overlaps = data.plans.map((plan) => plan.overlap);
const [leastOverlap, mostOverlap] = [Math.min(...overlaps), Math.max(...overlaps)];

function overlapColour(overlap) {
  const share = (overlap - leastOverlap) / (mostOverlap - leastOverlap || 1);
  return `hsl(${250 - 140 * share} 55% ${28 + 42 * share}%)`;
}

function least(items, score) {
  return items.reduce((best, item) => (score(item) < score(best) ? item : best));
}

function nameOf(plan) {
  return plan === data.today ? `T${plan.label.slice(1)}` : `Plan ${data.plans.indexOf(plan) + 1}`;
}

function figuresOf(plan) {
  return `cost ${spoken(plan.cost, "cost")}, balance ${spoken(plan.balance, "balance")}`;
}

function axis(plans, kind, first, last) {
  const values = plans.map((plan) => plan[kind]);
  const [low, high] = [Math.min(...values), Math.max(...values)];
  if (low === high) return { at: () => (first + last) / 2, ticks: [[(first + last) / 2, spoken(low, kind)]], unit: "" };
  const { name, size, text } = axisUnit(kind, low, high);
  const at = (value) => first + ((value - low) / (high - low)) * (last - first);
  const rough = (high - low) / size / 5;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = (text === clock ? [1, 2, 5, 10, 15, 30, 60, 120] : []).find((minutes) => minutes >= rough)
    ?? power * (text === clock ? [3, 6, 12] : [1, 2, 5, 10]).find((factor) => factor * power >= rough);
  const ticks = [];
  for (let count = Math.ceil(low / size / step); count * step * size <= high; count++) {
    ticks.push([at(count * step * size), text(count * step || 0)]);
  }
  return { at, ticks, unit: name && `, ${name}` };
}
