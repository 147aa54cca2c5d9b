// The week at a glance: a bar for each truck and day, and the buttons that choose a day.
const lengthOfDay = ({ timeline, cost, isEdited }) => (timeline && !isEdited ? [sum([timeline.home, -timeline.departure]), "time"] : [cost, "cost"]);
const [, longestDay] = extent(data.routes.map((route) => lengthOfDay(route)[0]));

function showWeek({ routes, day, alone }, pickDay) {
  const grid = byId("week");
  const focused = [...grid.querySelectorAll("button")].indexOf(document.activeElement);
  grid.hidden = !data.days.length;
  grid.replaceChildren();
  if (grid.hidden) return;
  grid.style.setProperty("--days", data.days.length);
  const button = (attributes, text, isPressed, act) => {
    const made = add(grid, "button", { ...attributes, "aria-pressed": isPressed, dir: "auto" }, text);
    made.addEventListener("click", act);
    return made;
  };

  button({ id: "whole-week" }, "Week", day === null, () => pickDay(null));
  data.days.forEach((name, at) => {
    button({ id: `day-${at + 1}`, class: "weekday", style: `--route: ${hue(at + 1)}` }, name, day === at + 1, () => pickDay(at + 1));
  });
  const trucks = [...grouped(routes, labelOf)].sort(([, [one]], [, [other]]) => one.number - other.number);
  for (const [label, own] of trucks) {
    add(grid, "bdi", { title: label }, label);
    data.days.forEach((_, at) => {
      const route = own.find((one) => one.day === at + 1);
      if (!route) return add(grid, "small", {}, "–");
      const [length, kind] = lengthOfDay(route);
      const look = { class: "hours", title: `${titleOf(route)} ${route.vehicle}`.trim(), style: `--route: ${hue(route.day)}` };
      addBar(button(look, spoken(length, kind), alone === keyOf(route), () => pickDay(route.day, keyOf(route))), length, longestDay, kind);
    });
  }
  grid.querySelectorAll("button")[focused]?.focus({ preventScroll: true });
}
