// The table of routes. While they are edited, it shows how each has changed.

// One scale for every plan, so that bars compare across clicks.
const [, longest] = extent([...data.routes.map((route) => route.cost), ...data.vehicles.map((one) => one.shift ?? 0)]);

function showTable({ routes, alone, draft }, { pick, rename }) {
  const columns = [
    ["Route", (cell, route) => nameCell(cell, route, draft && rename)],
    [limitHeading("Cost", "shift", "cost"), costCell],
    [limitHeading("Load", "capacity", "load", data.hasTrips ? " a trip" : ""), loadCell],
    ["Tasks", (cell, route) => cell.append(route.visits.length)],
    ...(draft ? draftColumns(draft) : planColumns()),
  ];
  byId("columns").replaceChildren();
  for (const [heading] of columns) add(byId("columns"), "th", {}, heading);
  const controls = () => [...byId("routes").querySelectorAll("input, button")];
  const focused = controls().indexOf(document.activeElement);
  const { selectionStart, selectionEnd } = document.activeElement;
  byId("routes").replaceChildren();
  for (const route of routes) {
    const row = add(byId("routes"), "tr", { class: alone === keyOf(route) ? "chosen" : "" });
    row.style.setProperty("--route", colourOf(route));
    for (const [, fill] of columns) fill(add(row, "td"), route);
    row.addEventListener("click", (event) => event.target.matches("input") || pick(keyOf(route)));
  }
  controls()[focused]?.focus({ preventScroll: true });
  controls()[focused]?.setSelectionRange?.(selectionStart, selectionEnd);
  byId("calls").replaceChildren();
  for (const call of routes.find((route) => keyOf(route) === alone)?.calls ?? []) add(byId("calls"), "li", {}, call);
}

function planColumns() {
  const turns = ({ legs }) => data.turns.slice(1).map((kind) => legs.filter((leg) => leg.turn === kind).length);
  return [
    ...(data.start.length ? [["From others", (cell, route) => cell.append(changesOf(route).length)]] : []),
    ["Left / right / U\u2011turns", (cell, route) => cell.append(turns(route).join(" / "))],
    ["Pieces", (cell, route) => cell.append(route.pieces)],
  ];
}

function draftColumns({ locks }) {
  return [["Locked", (cell, route) => cell.append(route.visits.filter(({ feature }) => locks.has(feature)).length)]];
}

function limitHeading(title, limit, kind, per = "") {
  const limits = new Set(data.vehicles.map((vehicle) => vehicle[limit]));
  return limits.size > 1 || limits.has(null) ? title : `${title}, of ${spoken(data.vehicles[0][limit], kind)}${per}`;
}

function nameCell(cell, route, rename) {
  cell.className = "name";
  if (rename) {
    const look = { value: route.name, placeholder: route.number, dir: "auto", "aria-label": `The name of route ${route.number}` };
    const field = add(cell, "input", look);
    field.addEventListener("change", () => rename(route, field));
  } else {
    add(cell, "button", { dir: "auto", title: labelOf(route) }, labelOf(route));
  }
  const notes = [colouring.by === "day" && dayOf(route), route.vehicle].filter(Boolean);
  if (notes.length) add(cell, "small", { dir: "auto" }, notes.join(", "));
}

function costCell(cell, route) {
  cell.append(`${route.isEdited ? "≈ " : ""}${spoken(route.cost, "cost")}`);
  addChange(cell, route.costChange, "cost");
  addBar(cell, route.cost, longest, "cost");
  addExcess(cell, route.cost, vehicleOf(route).shift, "cost");
}

function loadCell(cell, route) {
  const { capacity } = vehicleOf(route);
  cell.append(spoken(route.load, "load"));
  addChange(cell, route.loadChange, "load");
  if (route.trips.length > 1) add(cell, "small", {}, ` in ${counted(route.trips.length, "trip")}`);
  const trips = add(cell, "div", { class: "trips" });
  for (const load of route.trips) addBar(trips, load, capacity, "load");
  addExcess(cell, extent(route.trips)[1], capacity, "load");
  if (route.moreTrips > 0) add(cell, "div", { class: "excess" }, `${counted(route.moreTrips, "trip")} more`);
}

function addChange(cell, change, kind) {
  if (change) add(cell, "small", { class: "change" }, `${change > 0 ? "+" : "−"}${spoken(Math.abs(change), kind)}`);
}

function addBar(parent, value, most, kind) {
  const bar = add(parent, "div", { class: "bar", title: spoken(value, kind) });
  add(bar, "div", { style: `width: ${percent(most ? Math.min(1, value / most) : 0)}` });
}

function addExcess(cell, value, limit, kind) {
  if (limit !== null && value > limit) add(cell, "div", { class: "excess" }, `${spoken(sum([value, -limit]), kind)} too much`);
}
