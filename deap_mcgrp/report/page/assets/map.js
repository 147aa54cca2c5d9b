const MOST_ARROWED = 3000; // streets. In a larger town, only a route that is shown alone has arrows
const outline = (line) => `M${line.join("L")}`;
const dot = (at) => `M${at}h0.01`;
const turnOf = (code) => data.turns[(code >> 2) & 3];

// Returns a function that shows a plan's routes, with one of them alone unless that is null.
function drawMap(pick) {
  const svg = byId("map");
  add(svg, "path", { class: "street", d: data.streets.map((street) => outline(street.line)).join("") });
  const layer = add(svg, "g");
  for (const site of data.sites) {
    const parts = site.kind === "facility" ? ["facility", "facility inner"] : ["depot"];
    for (const part of parts) add(add(svg, "path", { class: part, d: dot(site.at) }), "title", {}, site.label);
  }
  makeMovable(svg, [...data.sites.map((site) => site.at), ...data.streets.flatMap((street) => street.line)]);

  return (routes, alone) => {
    layer.replaceChildren();
    // Deadheading goes underneath, so that it hides no route's work.
    const [under, over] = [add(layer, "g"), add(layer, "g")];
    routes.forEach((route, number) => {
      const look = { stroke: colour(number), class: alone === null || alone === number ? "" : "faded" };
      const legs = route.legs.map(decode);
      const driven = legs.filter((leg) => !leg.isServed).map((leg) => outline(leg.line));
      add(add(under, "g", look), "path", { class: "driven", d: driven.join("") });
      const group = add(over, "g", { ...look, "data-route": number + 1 });
      const mark = (kind, d, label) => add(add(group, "path", { class: kind, d }), "title", {}, `Route ${number + 1}: ${label}`);
      for (const leg of legs) if (leg.isServed) mark("served", outline(leg.line), leg.label);
      for (const stop of route.stops) mark("stop", dot(stop.at), stop.label);
      group.addEventListener("click", () => pick(number));
      if (alone === null && data.streets.length <= MOST_ARROWED) {
        add(group, "path", { class: "heading", d: legs.filter((leg) => leg.isServed).map(arrow).join("") });
      }
      if (alone !== number) return;
      add(layer, "path", { class: "arrows", d: legs.map(arrow).join("") });
      for (const leg of legs.filter((leg) => leg.turn)) {
        const kind = leg.turn === "U-turn" ? "turn u-turn" : "turn";
        add(add(layer, "path", { class: kind, d: dot(leg.line[0]) }), "title", {}, `${leg.turn} into ${leg.label}`);
      }
    });
  };
}

function decode(code) {
  const { line, label } = data.streets[code >> 4];
  return { line: code & 1 ? [...line].reverse() : line, label, isServed: Boolean(code & 2), turn: turnOf(code) };
}

function arrow({ line }) {
  const middle = line.length >> 1;
  const [[x1, y1], [x2, y2]] = [line[middle - 1], line[middle]];
  const length = Math.hypot(x2 - x1, y2 - y1) || 1;
  const size = Math.min(600, Math.max(150, length / 4)) / length;
  const [dx, dy] = [size * (x2 - x1), size * (y2 - y1)];
  const [x, y] = [x1 + 0.65 * (x2 - x1), y1 + 0.65 * (y2 - y1)];
  return outline([[x - dx - 0.6 * dy, y - dy + 0.6 * dx], [x, y], [x - dx + 0.6 * dy, y - dy - 0.6 * dx]]);
}

function makeMovable(svg, points) {
  const margin = 3000;
  const extreme = (side, pick) => points.reduce((best, point) => pick(best, point[side]), points[0][side]);
  let [x, y] = [extreme(0, Math.min) - margin, extreme(1, Math.min) - margin];
  let [width, height] = [extreme(0, Math.max) + margin - x, extreme(1, Math.max) + margin - y];
  const show = () => svg.setAttribute("viewBox", `${x} ${y} ${width} ${height}`);
  svg.addEventListener("wheel", (event) => {
    event.preventDefault();
    const pointer = pointerAt(svg, event);
    const factor = event.deltaY > 0 ? 1.2 : 1 / 1.2;
    [x, y] = [pointer.x + (x - pointer.x) * factor, pointer.y + (y - pointer.y) * factor];
    [width, height] = [width * factor, height * factor];
    show();
  });
  svg.addEventListener("pointermove", (event) => {
    if (!event.buttons) return;
    const scale = svg.getScreenCTM().a;
    [x, y] = [x - event.movementX / scale, y - event.movementY / scale];
    show();
  });
  show();
}
