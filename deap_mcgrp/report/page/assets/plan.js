const EXTREMES = { cost: "longest and shortest routes", load: "largest and least loads", tasks: "most and fewest tasks" };
let chosen = data.plans[data.shown];
let offered = data.plans; // those within the limit on overlap
let alone = null;
const markPlan = drawFront(choose);
const showRoutes = drawMap(pick);
// One scale for every plan, so that bars compare across clicks.
const vehicles = Object.values(data.vehicles);
const longest = [...data.routes.map((route) => route.cost), ...vehicles.map((one) => one.shift ?? 0)]
  .reduce((most, cost) => Math.max(most, cost), 0);

function choose(plan) {
  [chosen, alone] = [plan, null];
  show();
}

function pick(route) {
  alone = alone === route ? null : route;
  show();
}

function show() {
  const routes = chosen.routes.map((number) => data.routes[number]);
  const isToday = chosen === data.today;
  byId("heading").textContent = `${nameOf(chosen)}${isToday ? "" : ` of ${data.plans.length}`}: ${figuresOf(chosen)}`;
  byId("price").textContent =
    `${isToday ? "" : price(chosen)} Its ${EXTREMES[data.balanceOf]} differ by ${percent(chosen.imbalance)} of the mean.`;
  byId("compared").textContent = isToday
    ? chosen.notes.map((note) => `${note[0].toUpperCase()}${note.slice(1)}.`).join(" ")
    : chosen.compared ? `It ${chosen.compared}.` : "";
  byId("padding").textContent = `Its overlap is ${chosen.overlap}. ` + (chosen.padding
    ? `Padding: ${spoken(chosen.padding, "cost")} would be saved if each route served its tasks in the best order.`
    : "It has no padding.");
  markPlan(chosen, offered);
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
  const overlap = data.isCompact ? ` and overlap ${cheapest.overlap}` : "";
  return `It costs ${spoken(extra, "cost")}${share} over the cheapest plan, whose balance is ${spoken(cheapest.balance, "balance")}${overlap}.`;
}

function addRow(route, number) {
  const row = add(byId("routes"), "tr", { class: alone === number ? "chosen" : "" });
  add(row, "td", { style: `color: ${colour(number)}; font-weight: bold` }, `${number + 1} ${route.vehicle}`.trim());
  const addBar = (parent, value, most, kind) => {
    const bar = add(parent, "div", { class: "bar", title: spoken(value, kind) });
    add(bar, "div", { style: `width: ${percent(most ? Math.min(1, value / most) : 0)}; background: ${colour(number)}` });
  };
  addBar(add(row, "td", {}, spoken(route.cost, "cost")), route.cost, longest, "cost");
  const trips = add(add(row, "td", {}, spoken(route.load, "load")), "div", { class: "trips" });
  for (const load of route.trips) addBar(trips, load, data.vehicles[route.vehicle].capacity, "load");
  add(row, "td", {}, route.tasks);
  const turns = route.legs.map(turnOf);
  add(row, "td", {}, data.turns.slice(1).map((kind) => turns.filter((turn) => turn === kind).length).join(" / "));
  add(row, "td", {}, route.pieces);
  row.addEventListener("click", () => pick(number));
}

function heading(title, limit, kind) {
  const limits = new Set(vehicles.map((vehicle) => vehicle[limit]));
  return limits.size > 1 || limits.has(null) ? title : `${title}, of ${spoken(vehicles[0][limit], kind)}`;
}

// As `knee` in model/choice.py, among the plans that are offered.
function knee() {
  const scales = ["cost", "balance", ...(data.isCompact ? ["overlap"] : [])].map((kind) => {
    const values = offered.map((plan) => plan[kind]);
    return [kind, Math.min(...values), Math.max(...values) - Math.min(...values) || 1];
  });
  return least(offered, (plan) => Number(scales.reduce((sum, [kind, low, span]) => sum + (plan[kind] - low) / span, 0).toFixed(12)));
}

function limitOverlap() {
  const most = Number(byId("most-overlap").value);
  byId("overlap-limit").textContent = most;
  offered = data.plans.filter((plan) => plan.overlap <= most);
  const asEven = offered.find((plan) => plan.balance <= chosen.balance);
  choose(offered.includes(chosen) ? chosen : asEven ?? least(offered, (plan) => plan.balance));
}

byId("cost-heading").textContent = heading("Cost", "shift", "cost");
byId("load-heading").textContent = heading(data.routes.some((route) => route.calls.length) ? "Trips" : "Load", "capacity", "load");
if (data.isComputed) byId("layout-note").textContent = "The layout is computed from the costs, for want of coordinates.";
byId("cheapest").addEventListener("click", () => choose(offered[0]));
byId("knee").addEventListener("click", () => choose(knee()));
byId("evenest").addEventListener("click", () => choose(least(offered, (plan) => plan.balance)));
byId("today").addEventListener("click", () => choose(data.today));
byId("today").hidden = !data.today;
document.body.classList.toggle("compact", data.isCompact);
Object.assign(byId("most-overlap"), { min: leastOverlap, max: mostOverlap, value: mostOverlap, oninput: limitOverlap });
byId("most-overlap").style.background = `linear-gradient(to right, ${[0, 0.25, 0.5, 0.75, 1].map((share) => overlapColour(leastOverlap + share * (mostOverlap - leastOverlap)))})`;
byId("overlap-limit").textContent = mostOverlap;
document.addEventListener("keydown", (event) => {
  const step = event.target.tagName !== "INPUT" && { ArrowLeft: -1, ArrowRight: 1 }[event.key];
  if (step) choose(offered[offered.indexOf(chosen) + step] ?? chosen);
});
show();
