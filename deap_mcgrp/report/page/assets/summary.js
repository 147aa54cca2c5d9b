// What is said of the chosen plan.
const EXTREMES = {
  cost: "longest and shortest routes", load: "largest and least loads", tasks: "most and fewest tasks", time: "longest and shortest days",
};

function showSummary(plan) {
  const isToday = plan === data.today;
  const isOneOfMany = !isToday && data.plans.length > 1;
  byId("heading").textContent = `${nameOf(plan)}${isOneOfMany ? ` of ${data.plans.length}` : ""}: ${figuresOf(plan)}`;
  const spread = `Its ${EXTREMES[data.balanceOf]} differ by ${percent(plan.imbalance)} of the mean.`;
  byId("price").textContent = `${isOneOfMany ? price(plan) : ""} ${plan.routes.length > 1 ? spread : ""}`;
  byId("compared").textContent = isToday
    ? plan.notes.map((note) => `${capitalised(note)}.`).join(" ")
    : plan.compared ? `It ${plan.compared}.` : "";
  byId("unserved").hidden = !plan.unserved.length;
  byId("unserved").textContent = unservedNote(plan);
  byId("changes").hidden = !plan.changes;
  byId("changes").lastChild.textContent = `Mark the ${counted(plan.changes ?? 0, "change")} on the map`;
  const overlap = data.objectives.includes("overlap") ? "" : `Its overlap is ${figure(plan.overlap)}. `;
  byId("padding").textContent = overlap + (plan.padding
    ? `Padding: ${spoken(plan.padding, "cost")} would be saved if each route served its tasks in the best order.`
    : "It has no padding.");
}

function unservedNote({ unserved, penalty }) {
  const reasons = [...grouped(unserved, ([, reason]) => reason)].filter(([reason]) => reason);
  const why = reasons.map(([reason, tasks]) => `${reason}: ${figure(tasks.length)}`).join(", ");
  return `It leaves out ${counted(unserved.length, "task")}${why && ` (${why})`}, for a penalty of ${spoken(penalty ?? 0, "cost")}.`;
}

function price(plan) {
  const cheapest = data.plans[0];
  if (plan === cheapest) return "This is the cheapest plan.";
  const extra = sum([plan.cost, -cheapest.cost]);
  const share = cheapest.cost ? ` (${percent(extra / cheapest.cost)})` : "";
  const others = data.objectives.slice(1).map((name) => {
    const value = figureOf(cheapest, name);
    return name.endsWith("s") ? counted(value, name.slice(0, -1)) : `${name} ${spoken(value, name)}`;
  });
  return `It costs ${spoken(extra, "cost")}${share} over the cheapest plan, which has ${new Intl.ListFormat("en-GB").format(others)}.`;
}
