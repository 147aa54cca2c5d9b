let chosen = data.shown;
let alone = null;
const markPlan = drawFront(choose);
const showRoutes = drawMap(pick);
// One scale for every plan, so that bars compare across clicks.
const longest = data.routes.reduce((most, route) => Math.max(most, route.cost), data.shift ?? 0);

function choose(index) {
  chosen = Math.max(0, Math.min(index, data.plans.length - 1));
  alone = null;
  show();
}

function pick(route) {
  alone = alone === route ? null : route;
  show();
}

function show() {
  const plan = data.plans[chosen];
  const routes = plan.routes.map((number) => data.routes[number]);
  byId("heading").textContent =
    `Plan ${chosen + 1} of ${data.plans.length}: cost ${figure(plan.cost)}, balance ${figure(plan.balance)}`;
  byId("price").textContent =
    `${price(plan)} Its longest and shortest routes differ by ${percent(plan.imbalance)} of the mean.`;
  byId("padding").textContent = plan.padding
    ? `Padding: ${figure(plan.padding)} of its cost would be saved if each route served its tasks in the best order.`
    : "It has no padding.";
  markPlan(chosen);
  showRoutes(routes, alone);
  byId("routes").replaceChildren();
  routes.forEach(addRow);
}

function price(plan) {
  const cheapest = data.plans[0];
  if (plan === cheapest) return "This is the cheapest plan.";
  const extra = plan.cost - cheapest.cost;
  const share = cheapest.cost ? ` (${percent(extra / cheapest.cost)})` : "";
  return `This much balance costs ${figure(extra)}${share} over the cheapest plan, whose balance is ${figure(cheapest.balance)}.`;
}

function addRow(route, number) {
  const row = add(byId("routes"), "tr", { class: alone === number ? "chosen" : "" });
  add(row, "td", { style: `color: ${colour(number)}; font-weight: bold` }, number + 1);
  for (const [value, most] of [[route.cost, longest], [route.load, data.capacity]]) {
    const bar = add(add(row, "td", {}, figure(value)), "div", { class: "bar" });
    add(bar, "div", { style: `width: ${percent(most ? value / most : 0)}; background: ${colour(number)}` });
  }
  add(row, "td", {}, route.tasks);
  const turns = route.legs.map(turnOf);
  add(row, "td", {}, data.turns.slice(1).map((kind) => turns.filter((turn) => turn === kind).length).join(" / "));
  row.addEventListener("click", () => pick(number));
}

byId("cost-heading").textContent = data.shift === null ? "Cost" : `Cost, of ${figure(data.shift)}`;
byId("load-heading").textContent = `Load, of ${figure(data.capacity)}`;
if (data.isComputed) byId("layout-note").textContent = "The layout is computed from the costs, for want of coordinates.";
byId("cheapest").addEventListener("click", () => choose(0));
byId("knee").addEventListener("click", () => choose(data.knee));
byId("evenest").addEventListener("click", () => choose(Infinity));
document.addEventListener("keydown", (event) => {
  const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
  if (step) choose(chosen + step);
});
show();
