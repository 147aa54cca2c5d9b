// Points are [x, y], with y pointing down. A line is one or more of them.
const distance = (one, other) => Math.hypot(one[0] - other[0], one[1] - other[1]);
const between = ([x1, y1], [x2, y2], share) => [x1 + share * (x2 - x1), y1 + share * (y2 - y1)];

function lengthOf(line) {
  let length = 0;
  for (let at = 1; at < line.length; at++) length += distance(line[at - 1], line[at]);
  return length;
}

function direction(from, to) {
  const length = distance(from, to) || 1;
  return [(to[0] - from[0]) / length, (to[1] - from[1]) / length];
}

// The point that lies `far` along the line, and the direction there.
function along(line, far) {
  for (let at = 1; at < line.length; at++) {
    const [from, to] = [line[at - 1], line[at]];
    const step = distance(from, to);
    if (step && far <= step) return { point: between(from, to, far / step), heading: direction(from, to) };
    far -= step;
  }
  return { point: line.at(-1), heading: [1, 0] };
}

const middleOf = (line) => along(line, lengthOf(line) / 2).point;

function boxOf(points) {
  const [[left, right], [top, bottom]] = [0, 1].map((side) => extent(points.map((point) => point[side])));
  return { left, right, top, bottom };
}

const boxesMeet = (one, other) =>
  one.left <= other.right && other.left <= one.right && one.top <= other.bottom && other.top <= one.bottom;

function distanceToLine(point, line) {
  let nearest = distance(point, line[0]);
  for (let at = 1; at < line.length; at++) {
    const [from, to] = [line[at - 1], line[at]];
    const [dx, dy] = [to[0] - from[0], to[1] - from[1]];
    const share = ((point[0] - from[0]) * dx + (point[1] - from[1]) * dy) / (dx * dx + dy * dy || 1);
    nearest = Math.min(nearest, distance(point, between(from, to, Math.max(0, Math.min(1, share)))));
  }
  return nearest;
}

// The line, moved `gap` to its own right. A single point moves east.
function shifted(line, gap) {
  if (line.length === 1) return [[line[0][0] + gap, line[0][1]]];
  return line.map(([x, y], at) => {
    const [dx, dy] = direction(line[at - 1] ?? line[at], line[at + 1] ?? line[at]);
    return [x - gap * dy, y + gap * dx];
  });
}

// By the winding number, so that a loop drawn twice round still holds what is in it.
function isInside([x, y], loop) {
  let winding = 0;
  loop.forEach(([x1, y1], at) => {
    const [x2, y2] = loop[(at + 1) % loop.length];
    if (y1 > y !== y2 > y && x < x1 + ((y - y1) / (y2 - y1)) * (x2 - x1)) winding += Math.sign(y2 - y1);
  });
  return winding !== 0;
}
