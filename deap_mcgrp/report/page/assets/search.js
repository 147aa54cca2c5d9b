// Finds streets and points by name or id, and says who serves them.
const MOST_RESULTS = 8;

// Case, accents and punctuation do not count.
const folded = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").toUpperCase().replace(/[^\p{L}\p{N}]+/gu, " ").trim();

const pointsAt = grouped(features.filter(({ isPoint }) => isPoint), ({ line }) => String(line[0]));

// A street that is not served itself stands for the points along it, such as bins.
function withPoints(parts) {
  if (parts.some(({ task }) => task)) return parts;
  const ends = new Set(parts.flatMap(({ line }) => [line[0], line.at(-1)].map(String)));
  return [...parts, ...[...ends].flatMap((end) => pointsAt.get(end) ?? [])];
}

const byName = [...grouped(features.filter(({ isWay }) => !isWay), (feature) => feature.name || feature.id)]
  .map(([name, parts]) => ({ name, parts: withPoints(parts), key: folded(name) }))
  .sort((one, other) => one.name.localeCompare(other.name, "en", { numeric: true }));

// The best come first: whole names and ids, then names that start so, then those that hold every word.
function matches(query) {
  const key = folded(query);
  const words = key.split(" ");
  const named = byName.filter((entry) => (key ? words.every((word) => entry.key.includes(word)) : entry.name.includes(query)));
  const rank = (entry) => (entry.key === key ? 0 : entry.key.startsWith(key) ? 1 : 2);
  const withId = features.filter(({ id, name }) => name && id.toUpperCase() === query.toUpperCase());
  return [
    ...withId.map((feature) => ({ name: `${isolated(feature.name)} (${feature.id})`, parts: [feature] })),
    ...named.sort((one, other) => rank(one) - rank(other)),
  ];
}

// Returns a function that tells it who serves what now.
function makeSearch(find) {
  const [field, list] = [byId("query"), byId("results")];
  let servers;
  let found = null; // which is then listed alone

  function results() {
    return found ? [found] : field.value.trim() ? matches(field.value.trim()) : null;
  }

  function showResults() {
    list.replaceChildren();
    const all = results();
    for (const entry of all?.slice(0, MOST_RESULTS) ?? []) {
      const button = add(add(list, "li"), "button");
      add(button, "bdi", {}, entry.name);
      addServers(add(button, "small"), entry.parts.filter((part) => servers.has(part)).flatMap((part) => [...servers.get(part).routes]));
      button.addEventListener("click", () => take(entry));
    }
    if (all?.length === 0) add(list, "li", { class: "hint" }, "Nothing has that name.");
    if (all?.length > MOST_RESULTS) add(list, "li", { class: "hint" }, `And ${all.length - MOST_RESULTS} more.`);
  }

  function take(entry) {
    found = entry;
    find(entry?.parts ?? []);
    showResults();
  }

  field.addEventListener("input", () => (found ? take(null) : showResults()));
  field.addEventListener("keydown", (event) => event.key === "Enter" && take(results()?.[0]));
  return (now) => {
    servers = now;
    showResults();
  };
}

function addServers(parent, routes) {
  const shares = [...grouped(routes, (route) => route)].sort(([, one], [, other]) => other.length - one.length);
  if (!shares.length) parent.append("Not served");
  shares.forEach(([route, tasks], at) => {
    if (at) parent.append(", ");
    add(parent, "strong", { style: `color: ${colourOf(route)}` }, titleOf(route));
    if (routes.length > 1) parent.append(` (${counted(tasks.length, "task")})`.replaceAll(" ", "\u00a0"));
  });
}
