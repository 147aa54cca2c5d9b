// Names on the map. The more important go first, and none covers another.
const LABEL_HEIGHT = 14; // pixels, as are the next two
const LABEL_STEP = 24; // between the places that are tried along a street
const REPEAT_GAP = 320; // between labels of one name
const POINT_ROOM = 16_000; // square pixels that points must have on average before they are named
const LEAST_FIT = 0.7; // of a label's width: the shortest street that gets it
const LEAST_STRAIGHT = 0.97; // the distance between the ends of a stretch, as a share of its length

const ruler = document.createElement("canvas").getContext("2d");
const widths = new Map();

function widthOf(text, isBold) {
  const font = `${isBold ? "bold " : ""}11px system-ui, sans-serif`; // as in report.css
  if (!widths.has(font + text)) {
    ruler.font = font;
    widths.set(font + text, ruler.measureText(text).width);
  }
  return widths.get(font + text);
}

function drawLabels(layer, camera, { shapes, width, sites }, { routes, alone, marked }) {
  layer.replaceChildren();
  const room = new Room(camera.width, camera.height);
  const level = [1, 0];

  function write(text, [x, y], [dx, dy], kind) {
    const transform = `translate(${x} ${y}) rotate(${(Math.atan2(dy, dx) * 180) / Math.PI})`;
    return add(layer, "text", { class: kind, transform }, text);
  }

  function writeBeside(text, [x, y], gap, kind) {
    const size = widthOf(text) + 4;
    const [aside, above] = [gap + size / 2, gap + LABEL_HEIGHT / 2];
    const spot = [[x + aside, y], [x - aside, y], [x, y - above], [x, y + above]].find((one) => room.take(one, level, size, LABEL_HEIGHT));
    if (spot) write(text, spot, level, kind);
  }

  for (const { offsetLeft, offsetTop, offsetWidth, offsetHeight } of [byId("search"), byId("zoom")]) {
    room.take([offsetLeft + offsetWidth / 2, offsetTop + offsetHeight / 2], level, offsetWidth, offsetHeight);
  }
  for (const { pixel } of sites) room.take(pixel, level, 14, 14);
  const shown = routes.filter((route) => alone === null || alone === keyOf(route));
  for (const [label, own] of grouped(shown, colouring.by === "day" && alone === null ? dayOf : labelOf)) {
    const spots = own.flatMap(({ visits }) => visits).filter(({ feature }) => shapes.has(feature)).map(({ feature }) => {
      const [x, y] = camera.toPixel(feature.middle);
      return [x, feature.isPoint ? y - LABEL_HEIGHT - 2 : y]; // or it would hide the point
    });
    const spot = byCentrality(spots).find((one) => room.take(one, level, widthOf(label, true) + 12, 20));
    if (spot) write(label, spot, level, "route").style.stroke = colourOf(own[0]);
  }
  for (const { label, pixel } of sites) writeBeside(label, pixel, 14, "site");

  const markedNames = new Set([...marked].map(({ name }) => name));
  const seen = camera.seen;
  const lines = namedLines.filter(({ box }) => boxesMeet(box, seen));
  const placed = new Map(lines.map(({ name }) => [name, []]));
  for (const { name, line, length } of [true, false].flatMap((is) => lines.filter((one) => markedNames.has(one.name) === is))) {
    const size = widthOf(name) + 6;
    if (length * camera.scale < LEAST_FIT * size) continue;
    for (const { point, heading } of stretches(line.map((one) => camera.toPixel(one)), size, camera)) {
      if (placed.get(name).some((other) => distance(other, point) < REPEAT_GAP)) continue;
      const beside = (gap) => [point[0] + gap * heading[1], point[1] - gap * heading[0]];
      const spot = [1, -1].map((side) => beside(side * (width + LABEL_HEIGHT / 2))).find((one) => room.take(one, heading, size, LABEL_HEIGHT));
      if (!spot) continue;
      write(name, spot, heading, "street");
      placed.get(name).push(point);
    }
  }

  const points = [...shapes].filter(([feature]) => feature.isPoint && feature.name);
  const isRoomy = points.length * POINT_ROOM <= camera.width * camera.height;
  for (const [feature, [pixel]] of points) {
    if (isRoomy || marked.has(feature)) writeBeside(feature.name, pixel, discRadius(width) + 2, "point");
  }
}

// From the one that is nearest to their mean.
function byCentrality(points) {
  const mean = [0, 1].map((side) => sum(points.map((point) => point[side])) / points.length);
  return points.sort((one, other) => distance(one, mean) - distance(other, mean));
}

// The middles of a line's straight stretches that are on the map, from its own middle outwards.
// Each heads to the right, so that text along it is upright.
function* stretches(line, size, { width, height }) {
  const length = lengthOf(line);
  const span = Math.min(size, length);
  for (let count = 0; Math.ceil(count / 2) * LABEL_STEP <= (length - span) / 2; count++) {
    const middle = length / 2 + (-1) ** count * Math.ceil(count / 2) * LABEL_STEP;
    const [x, y] = along(line, middle).point;
    if (x < 0 || x > width || y < 0 || y > height) continue;
    const ends = [middle - span / 2, middle + span / 2].map((far) => along(line, far).point).sort((one, other) => one[0] - other[0]);
    if (distance(...ends) >= LEAST_STRAIGHT * span) yield { point: between(between(...ends, 0.5), [x, y], 0.5), heading: direction(...ends) };
  }
}
