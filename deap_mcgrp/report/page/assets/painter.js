// Paints streets and routes on a canvas, which stays quick where thousands of elements would not.
const INK = "#1d2733";
const HIGHLIGHT = "#ffd54a";
const ALARM = "#c62828";
const FADED = 0.14;
const SHORTEST_ARROWED = 26; // pixels

// `shapes` holds the pixels of each feature that is in sight, and `width` is that of a served street.
function paint(pen, { shapes, width, sites }, { routes, servers, alone, locks, marked, leftOut }) {
  const linesOf = (legs) => legs.filter((leg) => shapes.has(leg.feature)).map((leg) => lineOf(leg, shapes.get(leg.feature)));
  const inSight = (some) => [...some].filter((feature) => shapes.has(feature)).map((feature) => shapes.get(feature));
  const isFaded = (route) => alone !== null && alone !== keyOf(route);
  const lone = routes.find((route) => keyOf(route) === alone);
  const isWeek = colouring.by === "day" && !lone;

  const streets = [...shapes].filter(([feature]) => !feature.isPoint && !feature.isWay);
  drawLines(pen, streets.map(([, line]) => line), "#d3d9df", Math.min(2, width));
  drawLines(pen, inSight(marked), HIGHLIGHT, width + 9);
  // Deadheading goes underneath, so that it hides no route's work.
  pen.setLineDash([3, 5]);
  for (const route of routes.filter((route) => !isFaded(route) && !isWeek)) {
    drawLines(pen, linesOf(route.legs.filter((leg) => !leg.isServed)), colourOf(route), Math.min(1.5, width / 2));
  }
  pen.setLineDash([]);
  for (const arePoints of [false, true]) {
    for (const route of [...routes.filter(isFaded), ...routes.filter((route) => !isFaded(route))]) {
      pen.globalAlpha = isFaded(route) ? FADED : 1;
      const visits = route.visits.filter(({ feature }) => feature.isPoint === arePoints);
      const [lines, locked] = [visits, visits.filter(({ feature }) => locks.has(feature))].map(linesOf);
      if (arePoints) drawLines(pen, lines, "white", width + 2);
      drawLines(pen, locked, INK, 1.4 * width + 1);
      drawLines(pen, lines, colourOf(route), width);
      if (alone === null && !isWeek) drawLines(pen, lines.flatMap((line) => arrowOn(line, width)), colourOf(route), 2);
      drawBeads(pen, locked, width);
    }
  }
  for (const [feature, server] of isWeek ? servers : []) {
    if (shapes.has(feature)) drawDays(pen, shapes.get(feature), daysOf(server), width, locks.has(feature));
  }
  pen.globalAlpha = lone ? FADED : 1;
  drawLeftOut(pen, inSight(leftOut.keys()), width);
  pen.globalAlpha = 1;
  if (lone) {
    drawLines(pen, linesOf(lone.legs.length ? lone.legs : lone.visits).flatMap((line) => arrowOn(line, width)), INK, 1.5);
    const corners = (test) => linesOf(lone.legs.filter(({ turn }) => test(turn))).map(([corner]) => dot(corner));
    drawLines(pen, corners((turn) => turn === "U-turn"), ALARM, width + 5);
    drawLines(pen, corners((turn) => turn), INK, width);
  }
  for (const { kind, pixel } of sites) drawSite(pen, kind, pixel);
}

// A line of one point is a disc, which is wider.
function drawLines(pen, lines, colour, width) {
  Object.assign(pen, { strokeStyle: colour, fillStyle: colour, lineWidth: width, lineCap: "round", lineJoin: "round" });
  for (const line of lines) {
    pen.beginPath();
    if (line.length === 1) {
      pen.arc(...line[0], discRadius(width), 0, 2 * Math.PI);
      pen.fill();
    } else {
      for (const [x, y] of line) pen.lineTo(x, y);
      pen.stroke();
    }
  }
}

const discRadius = (width) => width / 2 + 2.5;
const dot = ([x, y]) => [[x, y], [x + 0.1, y]]; // as wide as a line

// White dots along each line, or one in a disc. They show on the darkest colour.
function drawBeads(pen, lines, width) {
  pen.setLineDash([0.01, 1.8 * width]);
  drawLines(pen, lines.map((line) => (line.length > 1 ? line : dot(line[0]))), "white", 0.6 * width);
  pen.setLineDash([]);
}

// A task that has several days is striped with them, or cut like a pie.
function drawDays(pen, line, days, width, isLocked) {
  if (days.length === 1) return;
  const stripe = Math.min(2 * width + 2, lengthOf(line) / days.length);
  days.forEach((day, at) => {
    Object.assign(pen, { strokeStyle: hue(day), fillStyle: hue(day), lineWidth: width + 1, lineCap: "butt", lineDashOffset: -at * stripe });
    pen.setLineDash([stripe, stripe * (days.length - 1)]);
    pen.beginPath();
    for (const [x, y] of line) pen.lineTo(x, y);
    if (line.length > 1) return pen.stroke();
    pen.arc(...line[0], discRadius(width), ...[at, at + 1].map((share) => (2 * Math.PI * share) / days.length));
    pen.fill();
  });
  pen.lineDashOffset = 0;
  drawBeads(pen, isLocked ? [line] : [], width);
}

// Hollow, so that no route's colour can be taken for it.
function drawLeftOut(pen, lines, width) {
  drawLines(pen, lines, ALARM, width + 2);
  drawLines(pen, lines, "white", width - 1);
}

function arrowOn(line, width) {
  const length = lengthOf(line);
  if (length < SHORTEST_ARROWED) return [];
  const { point: [x, y], heading } = along(line, 0.65 * length);
  const [dx, dy] = heading.map((part) => part * (width + 2));
  return [[[x - dx - 0.65 * dy, y - dy + 0.65 * dx], [x, y], [x - dx + 0.65 * dy, y - dy - 0.65 * dx]]];
}

function drawSite(pen, kind, [x, y]) {
  if (kind === "depot") {
    pen.fillStyle = INK;
    pen.fillRect(x - 7, y - 7, 14, 14);
  } else {
    drawLines(pen, [dot([x, y])], INK, 16);
    drawLines(pen, [dot([x, y])], HIGHLIGHT, 10);
  }
}
