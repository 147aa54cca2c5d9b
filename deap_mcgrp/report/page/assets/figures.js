// Figures, and how they are written.
const figure = (value) => value.toLocaleString("en", { maximumSignificantDigits: 10 });
const percent = (share) => `${(100 * share).toFixed(share < 0.01 ? 2 : 1)}%`;
const clock = (minutes) => `${Math.floor(minutes / 60)}:${String(minutes % 60).padStart(2, "0")}`;
const counted = (count, noun) => `${figure(count)} ${noun}${count === 1 ? "" : "s"}`;
const capitalised = (text) => text[0].toUpperCase() + text.slice(1);

// Rounded, so that 0.1 and 0.2 fit a capacity of 0.3.
const sum = (values) => Number(values.reduce((total, value) => total + value, 0).toPrecision(13));

function extent(values) {
  return values.reduce(([low, high], value) => [Math.min(low, value), Math.max(high, value)], [Infinity, -Infinity]);
}

function least(items, score) {
  let [best, lowest] = [undefined, Infinity];
  for (const item of items) {
    const own = score(item);
    if (own < lowest) [best, lowest] = [item, own];
  }
  return best;
}

function grouped(items, key) {
  const groups = new Map();
  for (const item of items) {
    const own = key(item);
    if (!groups.has(own)) groups.set(own, []);
    groups.get(own).push(item);
  }
  return groups;
}

// The kind is an objective, the saving or a load.
const unitOf = (kind) => data.units[kind === "saving" ? "cost" : kind] ?? ["", 1];

// As `spoken` in model/amounts/quantities.py.
function spoken(value, kind) {
  if (value < 0) return `-${spoken(-value, kind)}`;
  const [base, factor] = unitOf(kind);
  const size = value * factor;
  const rounded = (decimals) => Number(size.toFixed(decimals));
  if (base === "m") return rounded(0) >= 1000 ? `${(size / 1000).toFixed(1)} km` : `${rounded(size < 10 ? 1 : 0)} m`;
  if (base !== "s") return `${figure(value)} ${base}`.trim();
  if (size >= 600) return `${clock(Math.round(size / 60))} h`;
  return rounded(0) >= 60 ? `${Math.floor(rounded(0) / 60)} min ${rounded(0) % 60} s` : `${rounded(1)} s`;
}

// Round values from `low` to `high`, each with its text, and the name of the unit that they are in.
function ticksOf({ name: kind, is_count: isCount }, low, high) {
  const { name, size, text } = axisUnit(kind, low, high);
  const rough = Math.max((high - low) / size / 6, isCount ? 1 : 0);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = (text === clock ? [1, 2, 5, 10, 15, 30, 60, 120] : []).find((minutes) => minutes >= rough)
    ?? power * (text === clock ? [3, 6, 12] : [1, 2, 5, 10]).find((factor) => factor * power >= rough);
  const ticks = [];
  for (let count = Math.ceil(low / size / step); count * step * size <= high; count++) {
    ticks.push([count * step * size, `${count < 0 ? "-" : ""}${text(Math.abs(count) * step)}`]);
  }
  return { ticks, unit: name };
}

function axisUnit(kind, low, high) {
  const [base, factor] = unitOf(kind);
  if (base === "m" && high * factor >= 2000) return { name: "km", size: 1000 / factor, text: figure };
  if (base === "s" && (high - low) * factor >= 300) return { name: "h:mm", size: 60 / factor, text: clock };
  if (base === "s" && high * factor >= 600) return { name: "min", size: 60 / factor, text: figure };
  return { name: base, size: 1 / factor, text: figure };
}
