const EXTREMES = { cost: "longest and shortest routes", load: "largest and least loads", tasks: "most and fewest tasks" };
let chosen = data.shown;
let alone = null;
const markPlan = drawFront(choose);
const showRoutes = drawMap(pick);
// One scale for every plan, so that bars compare across clicks.
const vehicles = Object.values(data.vehicles);
const longest = [...data.routes.map((route) => route.cost), ...vehicles.map((one) => one.shift ?? 0)]
  .reduce((most, cost) => Math.max(most, cost), 0);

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
    `${price(plan)} Its ${EXTREMES[data.balanceOf]} differ by ${percent(plan.imbalance)} of the mean.`;
  byId("padding").textContent = plan.padding
    ? `Padding: ${figure(plan.padding)} of its cost would be saved if each route served its tasks in the best order.`
    : "It has no padding.";
  markPlan(chosen);
  showRoutes(routes, alone);
  byId("routes").replaceChildren();
  routes.forEach(addRow);
  byId("calls").replaceChildren();
  for (const call of routes[alone]?.calls ?? []) add(byId("calls"), "li", {}, call);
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
  add(row, "td", { style: `color: ${colour(number)}; font-weight: bold` }, `${number + 1} ${route.vehicle}`.trim());
  const addBar = (parent, value, most) => {
    const bar = add(parent, "div", { class: "bar", title: figure(value) });
    add(bar, "div", { style: `width: ${percent(most ? value / most : 0)}; background: ${colour(number)}` });
  };
  addBar(add(row, "td", {}, figure(route.cost)), route.cost, longest);
  const inTrips = route.trips.length > 1 ? ` in ${route.trips.length} trips` : "";
  const trips = add(add(row, "td", {}, figure(route.load) + inTrips), "div", { class: "trips" });
  for (const load of route.trips) addBar(trips, load, data.vehicles[route.vehicle].capacity);
  add(row, "td", {}, route.tasks);
  const turns = route.legs.map(turnOf);
  add(row, "td", {}, data.turns.slice(1).map((kind) => turns.filter((turn) => turn === kind).length).join(" / "));
  row.addEventListener("click", () => pick(number));
}

function heading(title, limit) {
  const limits = new Set(vehicles.map((vehicle) => vehicle[limit]));
  return limits.size > 1 || limits.has(null) ? title : `${title}, of ${figure(vehicles[0][limit])}`;
}

byId("cost-heading").textContent = heading("Cost", "shift");
byId("load-heading").textContent = heading("Load", "capacity");
if (data.isComputed) byId("layout-note").textContent = "The layout is computed from the costs, for want of coordinates.";
byId("cheapest").addEventListener("click", () => choose(0));
byId("knee").addEventListener("click", () => choose(data.knee));
byId("evenest").addEventListener("click", () => choose(Infinity));
document.addEventListener("keydown", (event) => {
  const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
  if (step) choose(chosen + step);
});
show();
