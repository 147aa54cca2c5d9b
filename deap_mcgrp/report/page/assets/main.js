// The page's state, and what joins its parts. Whatever changes the state calls `show`.
const state = {
  plan: data.plans[data.shown] ?? data.today,
  alone: null, // the number of a route that is shown alone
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
  const { plan, alone, found, draft, selected } = state;
  const routes = draft?.routes ?? routesOf(plan);
  const servers = (state.servers = serversOf(routes));
  markPlan(plan);
  showSummary(plan);
  showTable({ routes, alone, draft }, { pick, rename: editor.rename });
  showTimelines({ routes, alone, draft }, pick);
  editor.showTools();
  tellSearch(servers);
  const changes = byId("mark-changes").checked ? routes.flatMap(changesOf) : [];
  const marked = draft ? selected : new Set(found.length ? found : changes);
  map.show({ routes, servers, alone, marked, leftOut: leftOutOf(plan, servers), locks: draft?.locks ?? startLocks });
}

function choose(plan) {
  Object.assign(state, { plan, alone: null });
  show();
}

function pick(number) {
  state.alone = state.alone === number ? null : number;
  show();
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
  if (!state.draft) pick(state.servers.get(feature)?.route.number ?? null);
  else if (feature) editor.select([feature], !state.selected.has(feature));
}

byId("mark-changes").checked = data.limitsChanges;
byId("mark-changes").addEventListener("change", show);
byId("layout-note").hidden = !data.isComputed;
show();
