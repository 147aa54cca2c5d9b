// The plot of the front. Its axes and its useful part come from front_view.py.
const PLOT = { left: 70, right: 420, top: 14, bottom: 226 };

// From dark for the least of an objective to light for the most.
const shade = (share) => `hsl(${250 - 140 * share} 55% ${28 + 42 * share}%)`;

// Draws the plans that are offered, on axes that hold the useful ones or else all.
function drawFront({ chosen, offered, isWhole, choose }) {
  const svg = byId("front");
  svg.replaceChildren();
  const framed = data.plans.filter((plan) => isWhole || plan.isUseful);
  const shown = offered.filter((plan) => isWhole || plan.isUseful);
  const isTodayFramed = data.today && (isWhole || !data.today.isFar);
  const [x, y] = drawAxes(svg, isTodayFramed ? [...framed, data.today] : framed);
  const spotOf = ({ point }) => [x(point[0]), y(point[1])];

  const [lightest, darkest] = extent(framed.map(({ point }) => point[2])).reverse();
  const dots = new Map(shown.map((plan) => {
    const [cx, cy] = spotOf(plan);
    const dot = add(svg, "circle", { cx, cy, r: 3.5, class: plan.padding ? "plan padded" : "plan" });
    if (data.axes.length > 2) dot.style.fill = shade((plan.point[2] - darkest) / (lightest - darkest || 1));
    return [plan, dot];
  }));
  if (data.today) {
    const [cx, cy] = spotOf(data.today);
    dots.set(data.today, add(svg, "path", { class: isTodayFramed ? "today" : "today far", d: `M${cx} ${cy - 6}l6 6l-6 6l-6 -6z` }));
  }
  for (const [plan, dot] of dots) add(dot, "title", {}, `${nameOf(plan)}: ${figuresOf(plan)}`);
  const [cx, cy] = spotOf(chosen);
  add(svg, "circle", { cx, cy, r: 8, class: "chosen" });

  svg.onclick = (event) => {
    const pointer = new DOMPoint(event.clientX, event.clientY).matrixTransform(svg.getScreenCTM().inverse());
    const gap = (plan) => (dots.get(plan) === event.target ? 0 : distance(spotOf(plan), [pointer.x, pointer.y]));
    choose(least(dots.keys(), gap) ?? chosen);
  };
}

function drawAxes(svg, plans) {
  const [across, up] = data.axes;
  const x = scaleOf(across, plans.map(({ point }) => point[0]), PLOT.left, PLOT.right);
  const y = scaleOf(up, plans.map(({ point }) => point[1]), PLOT.bottom, PLOT.top);
  for (const [value, text] of x.ticks) {
    add(svg, "line", { x1: x.at(value), x2: x.at(value), y1: PLOT.top - 6, y2: PLOT.bottom + 8 });
    add(svg, "text", { x: x.at(value), y: 247, "text-anchor": "middle" }, text);
  }
  for (const [value, text] of y.ticks) {
    add(svg, "line", { x1: PLOT.left - 6, x2: PLOT.right + 6, y1: y.at(value), y2: y.at(value) });
    add(svg, "text", { x: PLOT.left - 10, y: y.at(value) + 4, "text-anchor": "end" }, text);
  }
  const title = (axis, { unit }) => (unit ? `${axis.label}, ${unit}` : axis.label);
  add(svg, "text", { class: "axis", x: 245, y: 264 }, title(across, x));
  add(svg, "text", { class: "axis", transform: "translate(10 135) rotate(-90)" }, title(up, y));
  svg.setAttribute("aria-label", `The front: ${up.label} against ${across.label}`);
  return [x.at, y.at];
}

// What lies beyond the values is put just outside their edge.
function scaleOf(axis, values, first, last) {
  const [low, high] = extent(values);
  const at = (value) => {
    const share = high > low ? (value - low) / (high - low) : 0.5 + Math.sign(value - low);
    return first + Math.max(-0.025, Math.min(1.025, share)) * (last - first);
  };
  return high > low ? { at, ...ticksOf(axis, low, high) } : { at, ticks: [[low, spoken(low, axis.name)]], unit: "" };
}
