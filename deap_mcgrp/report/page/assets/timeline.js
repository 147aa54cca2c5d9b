// Each route's day on one scale. A route that is shown alone has a line for each of its windows.
const BLOCKS = { serve: "Serving", stop: "At a tip or refill", wait: "Waiting", break: "The break" };

// As `time_of_day` in model/amounts/quantities.py.
function timeOfDay(time) {
  const [base, factor] = unitOf("time");
  return base === "s" ? clock(Math.floor((time * factor) / 60 + 1e-6) % 1440) : figure(time);
}

function showTimelines({ routes, alone, draft }, pick) {
  const shown = routes.filter((route) => route.timeline && (alone ?? keyOf(route)) === keyOf(route));
  byId("days").hidden = Boolean(draft) || !shown.length;
  byId("timelines").replaceChildren();
  if (byId("days").hidden) return;
  const [first, last] = extent(shown.flatMap(({ timeline }) => [timeline.departure, timeline.home]));
  const margin = (last - first) / 50 || 1;
  const share = (time) => Math.min(1, Math.max(0, (time - first + margin) / (last - first + 2 * margin)));
  const span = (parent, kind, start, end, title) => {
    const style = `left: ${100 * share(start)}%; width: ${100 * (share(end) - share(start))}%`;
    return add(parent, "div", { class: kind, style, title });
  };
  const line = (kind, label, said = "") => {
    const row = add(byId("timelines"), "div", { class: kind });
    add(row, "span", { dir: "auto", title: label }, label);
    const track = add(row, "div");
    add(row, "small", {}, said);
    return [row, track];
  };

  const [, scale] = line("scale", "");
  for (const time of dayTicks(first, last)) span(scale, "tick", time, time, "").textContent = timeOfDay(time);
  for (const route of shown) {
    const { departure, home, blocks, windows } = route.timeline;
    const hours = `${timeOfDay(departure)}–${timeOfDay(home)}`;
    const [row, track] = line("day", labelOf(route) + onDay(route), `${hours}, ${spoken(sum([home, -departure]), "time")}`);
    row.style.setProperty("--route", colourOf(route));
    row.addEventListener("click", () => pick(keyOf(route)));
    span(track, "drive", departure, home, "Driving");
    for (const [kind, start, end] of blocks) {
      span(track, kind, start, end, `${BLOCKS[kind]}, ${timeOfDay(start)}–${timeOfDay(end)}`);
    }
    for (const [name, earliest, latest, start] of windows) {
      const open = [earliest ? `from ${timeOfDay(earliest)}` : "", latest === null ? "" : `until ${timeOfDay(latest)}`].join(" ").trim();
      const title = `${isolated(name)}: ${open}, begun at ${timeOfDay(start)}`;
      const own = alone === null ? track : line("term", name, open)[1];
      span(own, "window", earliest ?? -Infinity, latest ?? Infinity, title);
      span(own, "begun", start, start, title);
    }
  }
}

function dayTicks(first, last) {
  const [base, factor] = unitOf("time");
  const name = base === "s" && (last - first) * factor >= 300 ? "time" : "";
  return ticksOf({ name }, first, last > first ? last : first + 1).ticks.map(([time]) => time);
}
