// Plans, their routes, and the features that those pass: streets, and tasks at points.
const features = data.features;
for (const feature of features) {
  Object.assign(feature, { box: boxOf(feature.line), middle: middleOf(feature.line), isPoint: feature.line.length === 1 });
}
const startLocks = new Map(features.filter(({ task }) => task?.lock).map((feature) => [feature, feature.task.lock]));

const labelOf = (route) => route.name || String(route.number);
const keyOf = ({ day, number }) => day * 1e10 + number; // each day numbers its own routes
const dayOf = ({ day }) => data.days[day - 1];
const onDay = (route) => (route.day ? ` on ${isolated(dayOf(route))}` : "");
const titleOf = (route) => `${route.name ? isolated(route.name) : `Route ${route.number}`}${onDay(route)}`;
const vehicleOf = (route) => data.vehicles.find((vehicle) => vehicle.name === route.vehicle);
const lineOf = (leg, line = leg.feature.line) => (leg.isBackwards ? [...line].reverse() : line);
const homesOf = ({ task }) => (task.homes ?? []).map((at) => data.start[at]); // its routes in the run's start
const isChanged = (feature, route) => Boolean(feature.task.homes) && homesOf(feature).every((home) => keyOf(home) !== keyOf(route));
const changesOf = (route) => route.visits.map(({ feature }) => feature).filter((feature) => isChanged(feature, route));
const figureOf = (plan, objective) => (objective === "routes" ? plan.routes.length : plan[objective] ?? 0);

// Steps of the golden angle keep any number of hues apart. A route has its colour in every plan.
const hue = (number) => `oklch(${[66, 55, 45][number % 3]}% 0.17 ${(115 + 137.508 * number) % 360})`;
const colouring = { by: "number" }; // or by day, while a whole week is shown
const colourOf = (route) => hue(route[colouring.by]);

// A route's `legs` are all that it passes, and its `visits` those that it serves.
function routesOf(plan) {
  return plan.routes.map(([number, name, index]) => {
    const legs = data.routes[index].codes.map(decode);
    return { ...data.routes[index], number, name, legs, visits: legs.filter((leg) => leg.isServed) };
  });
}

// See `_code` in content.py.
function decode(code) {
  const [feature, turn] = [features[code >> 4], data.turns[(code >> 2) & 3]];
  return { feature, turn, isServed: Boolean(code & 2), isBackwards: Boolean(code & 1) };
}

// For each task, its last route and its step there, and all of its `routes`.
function serversOf(routes) {
  const servers = new Map();
  for (const route of routes) {
    route.visits.forEach(({ feature }, at) => {
      servers.set(feature, { route, step: at + 1, routes: new Set(servers.get(feature)?.routes).add(route) });
    });
  }
  return servers;
}

const daysOf = (server) => [...new Set([...server.routes].map(({ day }) => day))];

// Each task that the plan leaves out and these routes do not serve either, with the reason.
function leftOutOf(plan, servers) {
  const drawn = plan.unserved.filter(([index]) => index !== null).map(([index, reason]) => [features[index], reason]);
  return new Map(drawn.filter(([feature]) => !servers.has(feature)));
}

function nameOf(plan) {
  return plan === data.today ? capitalised(plan.label) : `Plan ${data.plans.indexOf(plan) + 1}`;
}

function figuresOf(plan) {
  return data.objectives.map((name) => `${name} ${spoken(figureOf(plan, name), name)}`).join(", ");
}
