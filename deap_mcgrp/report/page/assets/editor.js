// The tools for editing: selecting tasks, giving them away, locking, undoing and saving.
const DAYS = data.days.length ? data.days.map((_, at) => at + 1) : [0];

function makeEditor(state, show) {
  const drafts = new Map(); // each plan keeps its own, so leaving loses nothing
  let takers = [];
  let picked = null; // the index of the taker, once the planner has chosen one for this selection

  function edit(change) {
    change(state.draft);
    state.selected = new Set();
    if (!state.draft.routes.some((route) => keyOf(route) === state.alone)) state.alone = null;
    show();
  }

  function select(some, isSelected = true) {
    for (const task of some.filter((feature) => state.servers.has(feature) || feature.task?.penalty !== undefined)) {
      isSelected ? state.selected.add(task) : state.selected.delete(task);
    }
    show();
  }

  // While a route is shown alone, only its tasks are caught.
  function selectShown(some, isSelected = true) {
    const isShown = (feature) => state.alone === null || [...state.servers.get(feature)?.routes ?? []].map(keyOf).includes(state.alone);
    select(some.filter(isShown), isSelected);
  }

  function setOpen(isOpen) {
    if (isOpen && !drafts.has(state.plan)) drafts.set(state.plan, new Draft(state.plan));
    Object.assign(state, { draft: isOpen ? drafts.get(state.plan) : null, selected: new Set(), alone: null });
    show();
  }

  function save() {
    download(START_FILE, startTable(state.draft));
    state.draft.markSaved();
    showTools();
  }

  // Two routes of one name could not be told apart, on a sheet or in the table.
  function rename(route, field) {
    const name = field.value.trim();
    const others = state.draft.routes.filter(({ day, number }) => day === route.day && number !== route.number);
    const isTaken = others.some((other) => labelOf(other).toUpperCase() === name.toUpperCase());
    field.setCustomValidity(isTaken ? "Another route is called that." : "");
    if (!field.reportValidity()) return;
    state.draft.rename(keyOf(route), name);
    setTimeout(show); // by then the focus has moved on, and the table can keep it
  }

  function showTakers() {
    const { draft, selected } = state;
    if (!selected.size) picked = null;
    takers = [...draft.routes, ...DAYS.flatMap((day) => data.vehicles.map(({ name }) => draft.newRoute(name, day)))];
    byId("taker").replaceChildren();
    for (const route of takers) {
      const title = draft.routes.includes(route) ? titleOf(route) : `A new route${onDay(route)}`;
      add(byId("taker"), "option", {}, data.vehicles.length > 1 ? `${title} (${isolated(route.vehicle)})` : title);
    }
    byId("taker").selectedIndex = picked ?? takers.indexOf(neighbourOf(selected, draft.routes) ?? takers.at(-1));
  }

  function showTools() {
    const { draft, selected } = state;
    byId("edit").textContent = drafts.get(state.plan)?.canUndo ? "Go on editing" : "Edit routes";
    byId("edit").hidden = !state.plan.routes.length;
    byId("choosing").hidden = Boolean(draft);
    byId("editing").hidden = byId("tools").hidden = !draft;
    if (!draft) return;
    byId("edit-heading").textContent = `Editing ${nameOf(state.plan).toLowerCase()}`;
    byId("progress").textContent = progressOf(draft);
    byId("fleet").textContent = DAYS.flatMap((day) => fleetFaults(draft.routes, day)).join(" ");
    const demand = sum([...selected].map(({ task }) => task.demand));
    byId("selection").textContent = selected.size ? `${counted(selected.size, "task")}, ${spoken(demand, "load")}` : "Nothing selected";
    byId("with-selection").disabled = !selected.size;
    byId("undo").disabled = !draft.canUndo;
    byId("redo").disabled = !draft.canRedo;
    showTakers();
  }

  const isLassoOn = () => byId("lasso").ariaPressed === "true";
  onClick("edit", () => setOpen(true));
  onClick("leave", () => setOpen(false));
  onClick("lasso", () => (byId("lasso").ariaPressed = !isLassoOn()));
  onClick("all", () => selectShown(features));
  onClick("give", () => edit((draft) => draft.give(state.selected, takers[byId("taker").selectedIndex], byId("and-lock").checked, state.day)));
  onClick("lock", () => edit((draft) => draft.lock(state.selected, "yes")));
  onClick("lock-order", () => edit((draft) => draft.lock(state.selected, "order")));
  onClick("unlock", () => edit((draft) => draft.lock(state.selected, "")));
  onClick("clear", () => edit(() => {}));
  onClick("undo", () => edit((draft) => draft.undo()));
  onClick("redo", () => edit((draft) => draft.redo()));
  onClick("save", save);
  byId("taker").addEventListener("change", () => (picked = byId("taker").selectedIndex));
  onKey((event) => {
    const key = `${event.ctrlKey || event.metaKey ? "^" : ""}${event.key.toLowerCase()}`;
    const button = { "^z": event.shiftKey ? "redo" : "undo", "^y": "redo", "^s": "save", escape: "clear" }[key];
    if (!state.draft || !button) return;
    event.preventDefault();
    byId(button).click();
  });
  window.addEventListener("beforeunload", (event) => {
    if ([...drafts.values()].some((draft) => !draft.isSaved)) event.preventDefault();
  });

  return {
    showTools,
    select,
    rename,
    isLasso: (event) => Boolean(state.draft) && (isLassoOn() || event.shiftKey || event.altKey),
    lassoed: (caught, event) => selectShown(caught, !event.altKey),
  };
}

// The likeliest taker: the route that meets the selection most often, and has not all of it already.
function neighbourOf(selected, routes) {
  const nodes = new Set([...selected].flatMap(({ task }) => task.ends));
  const count = ({ visits }, test) => visits.filter(({ feature }) => test(feature)).length;
  const others = routes.filter((route) => count(route, (feature) => selected.has(feature)) < selected.size);
  const [first] = selected;
  const gap = ({ visits }) => extent(visits.map(({ feature }) => distance(feature.middle, first.middle)))[0];
  const meetings = (route) => count(route, (feature) => !selected.has(feature) && feature.task.ends.some((node) => nodes.has(node)));
  return least(others, (route) => -meetings(route) || gap(route));
}

function progressOf(draft) {
  const done = `${counted(draft.moved.length, "task")} moved, ${figure(draft.locks.size)} locked.`;
  if (!draft.isSaved) return `${done} Not saved yet.`;
  return draft.canUndo ? `${done} Saved: run again with --start ${START_FILE}` : done;
}

function fleetFaults(routes, day) {
  const used = routes.filter((route) => route.visits.length && route.day === day);
  const fault = (own, most, what) => (most !== null && own.length > most ? [`${counted(own.length, "route")}${onDay({ day })} for ${most} ${what}.`] : []);
  return [
    ...fault(used, data.mostRoutes, "in the fleet"),
    ...data.vehicles.flatMap(({ name, count }) => fault(used.filter(({ vehicle }) => vehicle === name), count, `of ${isolated(name)}`)),
  ];
}
