// The page's state, and what joins its parts. Whatever changes the state calls `show`.
const state = {
  plan: data.plans[data.shown] ?? data.today,
  day: null, // the one that is shown, of a week's
  alone: null, // the key of a route that is shown alone
  found: [], // by the search
  draft: null, // of the plan, while it is edited
  selected: new Set(), // for editing
  servers: new Map(),
};

const markPlan = makeChooser(choose);
const editor = makeEditor(state, show);
const tellSearch = makeSearch(find);
const map = makeMap({ tap, isLasso: editor.isLasso, lassoed: editor.lassoed });

function show() {
  const { plan, day, alone, found, draft, selected } = state;
  const all = draft?.routes ?? routesOf(plan);
  const routes = all.filter((route) => (day ?? route.day) === route.day);
  const servers = (state.servers = serversOf(routes));
  const weekly = day ? serversOf(all) : servers;
  colouring.by = data.days.length && !day ? "day" : "number";
  markPlan(plan);
  showSummary(plan);
  showWeek({ routes: all, day, alone }, pickDay);
  showTable({ routes, alone, draft }, { pick, rename: editor.rename });
  showTimelines({ routes: colouring.by === "day" && alone === null ? [] : routes, alone, draft }, pick);
  editor.showTools();
  tellSearch(weekly);
  const changes = byId("mark-changes").checked ? routes.flatMap(changesOf) : [];
  const marked = draft ? selected : new Set(found.length ? found : changes);
  map.show({ routes, servers, weekly, alone, marked, leftOut: leftOutOf(plan, weekly), locks: draft?.locks ?? startLocks });
}

function choose(plan) {
  Object.assign(state, { plan, alone: null });
  show();
}

function pick(key) {
  state.alone = state.alone === key ? null : key;
  show();
}

function pickDay(day, key = null) {
  state.day = day;
  pick(key);
}

function find(parts) {
  state.found = parts;
  if (parts.length) {
    state.alone = null;
    map.camera.fit(boxOf(parts.flatMap(({ line }) => line)));
  }
  state.draft ? editor.select(parts) : show();
}

function tap(feature) {
  if (!state.draft) pick(state.servers.has(feature) ? keyOf(state.servers.get(feature).route) : null);
  else if (feature) editor.select([feature], !state.selected.has(feature));
}

byId("mark-changes").checked = data.limitsChanges;
byId("mark-changes").addEventListener("change", show);
byId("layout-note").hidden = !data.isComputed;
show();
