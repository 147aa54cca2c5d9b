const figure = (value) => value.toLocaleString("en", { maximumSignificantDigits: 10 });
const percent = (share) => `${(100 * share).toFixed(share < 0.01 ? 2 : 1)}%`;
const clock = (minutes) => `${Math.floor(minutes / 60)}:${String(minutes % 60).padStart(2, "0")}`;

// As `spoken` in model/quantities.py. The kind is cost, load or balance.
function spoken(value, kind) {
  const [base, factor] = data.units[kind];
  const size = value * factor;
  const rounded = (decimals) => Number(size.toFixed(decimals));
  if (base === "m") return rounded(0) >= 1000 ? `${(size / 1000).toFixed(1)} km` : `${rounded(size < 10 ? 1 : 0)} m`;
  if (base !== "s") return `${figure(value)} ${base}`.trim();
  if (size >= 600) return `${clock(Math.round(size / 60))} h`;
  return rounded(0) >= 60 ? `${Math.floor(rounded(0) / 60)} min ${rounded(0) % 60} s` : `${rounded(1)} s`;
}

// The unit for an axis from `low` to `high`: its name, its size, and how a tick is written.
function axisUnit(kind, low, high) {
  const [base, factor] = data.units[kind];
  if (base === "m" && high * factor >= 2000) return { name: "km", size: 1000 / factor, text: figure };
  if (base === "s" && (high - low) * factor >= 300) return { name: "h:mm", size: 60 / factor, text: clock };
  if (base === "s" && high * factor >= 600) return { name: "min", size: 60 / factor, text: figure };
  return { name: base, size: 1 / factor, text: figure };
}
