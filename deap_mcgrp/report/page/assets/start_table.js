// A draft as a table for --start, in the shape of routes.csv.
const START_FILE = "edited-routes.csv";

function startTable({ routes, locks }) {
  const rows = routes.flatMap((route) => route.visits.map((visit, at) => startRow(route, at + 1, visit, locks.get(visit.feature))));
  const lines = [Object.keys(rows[0]), ...rows.map(Object.values)].map((cells) => `${cells.map(csvCell).join(",")}\n`);
  return `\uFEFF${lines.join("")}`; // by that mark, spreadsheets know UTF-8
}

function startRow(route, step, { feature, isBackwards }, lock = "") {
  const { id, name, task } = feature;
  const [from, to] = isBackwards ? [...task.ends].reverse() : task.ends;
  const vehicle = route.vehicle ? { vehicle: route.vehicle } : {};
  const place = { name, from, to, cost: task.cost, demand: task.demand }; // by which it is found if the ids shift
  return { route: route.number, step, id, ...place, ...vehicle, route_name: route.name, locked: lock, ...(route.day ? { day: route.day } : {}) };
}

// As `render_table` in formats/text/table.py: a spreadsheet must not run a name as a formula.
function csvCell(value) {
  if (typeof value === "number") return value;
  const text = /^[=+\-@\t\r]/.test(value) ? `'${value}` : value;
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

function download(name, text) {
  const href = URL.createObjectURL(new Blob([text], { type: "text/csv;charset=utf-8" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
