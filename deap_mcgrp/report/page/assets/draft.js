// A plan as the planner changes it. Each edit makes a new version, so the old ones serve for undoing.
class Draft {
  constructor(plan) {
    // Nobody knows yet how changed routes will drive, so a draft has no deadheading.
    this.planned = routesOf(plan).map((route) => ({ ...route, legs: [] }));
    this.versions = [{ routes: this.planned, locks: startLocks }];
    this.at = 0;
    this.saved = this.versions[0];
    this.held = new Map(this.planned.map((route) => [keyOf(route), new Set(route.visits.map(({ feature }) => feature))]));
  }

  get routes() { return this.versions[this.at].routes; }
  get locks() { return this.versions[this.at].locks; }
  get canUndo() { return this.at > 0; }
  get canRedo() { return this.at < this.versions.length - 1; }
  get isSaved() { return this.saved === this.versions[this.at]; }

  get moved() {
    return this.routes.flatMap((route) => route.visits.filter(({ feature }) => !this.held.get(keyOf(route))?.has(feature)));
  }

  undo() { this.at -= this.canUndo; }
  redo() { this.at += this.canRedo; }
  markSaved() { this.saved = this.versions[this.at]; }

  // The lock is "yes", "order", or blank for none.
  lock(tasks, lock) {
    const [locks, servers] = [new Map(this.locks), serversOf(this.routes)];
    for (const task of tasks) lock && servers.has(task) ? locks.set(task, lock) : locks.delete(task);
    this.#commit({ locks });
  }

  rename(key, name) {
    this.#commit({ routes: this.routes.map((route) => (keyOf(route) === key ? { ...route, name } : route)) });
  }

  // It has a number that no route of its day has, here or in the start. It joins the draft when it is given tasks.
  newRoute(vehicle, day) {
    const [, last] = extent([0, ...[...this.routes, ...data.start].filter((route) => route.day === day).map(({ number }) => number)]);
    return { number: last + 1, name: "", vehicle, day, legs: [], visits: [] };
  }

  // A task that moves keeps its lock, but not its place in an order.
  // Of its days, the one that moves is the taker's, or else the one that is shown, or else its first.
  give(tasks, taker, andLock, shownDay) {
    const givers = this.routes.filter((route) => route !== taker);
    const [locks, servers] = [new Map(this.locks), serversOf(this.routes)];
    const movingDay = (days) => [taker.day, shownDay].find((day) => days.includes(day)) ?? days[0];
    const leaves = (route) => ({ feature }) => tasks.has(feature) && movingDay(daysOf(servers.get(feature))) === route.day;
    const runs = givers.flatMap((route) => runsOf(route.visits, leaves(route)));
    for (const feature of tasks) if (!servers.has(feature)) runs.push(Array(feature.task.passes ?? 1).fill({ feature, isServed: true, isBackwards: false }));
    for (const { feature } of runs.flat()) if (locks.has(feature)) locks.set(feature, "yes");
    if (andLock) for (const task of tasks) locks.set(task, locks.get(task) ?? "yes");
    const routes = givers.map((route) => this.#withVisits(route, route.visits.filter((visit) => !leaves(route)(visit))));
    routes.push(this.#withVisits(taker, runs.reduce(inserted, taker.visits)));
    this.#commit({ routes: routes.sort((one, other) => keyOf(one) - keyOf(other)), locks });
  }

  #commit(change) {
    this.versions.splice(this.at + 1, Infinity, { ...this.versions[this.at], ...change });
    this.at++;
  }

  // Its load is exact. Its cost changes only by that of serving, and its trips are the fewest that could do.
  #withVisits(route, visits) {
    if (visits.length === route.visits.length) return route;
    const planned = this.planned.find((one) => keyOf(one) === keyOf(route)) ?? { cost: 0, load: 0, visits: [], trips: [0] };
    const total = (own, amount) => sum(own.map(({ feature }) => feature.task[amount]));
    const load = total(visits, "demand");
    const cost = visits.length ? sum([planned.cost, total(visits, "cost"), -total(planned.visits, "cost")]) : 0;
    const trips = fullTrips(load, vehicleOf(route).capacity);
    const [loadChange, costChange] = [sum([load, -planned.load]), sum([cost, -planned.cost])];
    const moreTrips = trips.length - planned.trips.length;
    return { ...route, visits, load, cost, trips, loadChange, costChange, moreTrips, calls: [], isEdited: true };
  }
}

function fullTrips(load, capacity) {
  const count = data.hasTrips ? Math.max(1, Math.ceil(sum([load / capacity]))) : 1;
  return [...Array(count - 1).fill(capacity), sum([load, -(count - 1) * capacity])];
}

// The stretches of consecutive visits that pass the test.
function runsOf(visits, test) {
  const runs = [];
  visits.forEach((visit, at) => {
    if (!test(visit)) return;
    if (!at || !test(visits[at - 1])) runs.push([]);
    runs.at(-1).push(visit);
  });
  return runs;
}

// The run goes where the detour is least, as the crow flies. The search finds the real order.
function inserted(visits, run) {
  const end = ({ feature: { line }, isBackwards }, isLast) => line.at(isBackwards === isLast ? 0 : -1);
  const [first, last] = [end(run[0], false), end(run.at(-1), true)];
  const depot = data.sites[0]?.at ?? first;
  const detour = (at) => {
    const [before, after] = [at ? end(visits[at - 1], true) : depot, visits[at] ? end(visits[at], false) : depot];
    return distance(before, first) + distance(last, after) - distance(before, after);
  };
  const best = least(Array(visits.length + 1).keys(), detour);
  return [...visits.slice(0, best), ...run, ...visits.slice(best)];
}
