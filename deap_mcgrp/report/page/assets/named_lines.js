// The parts of each named street, joined end to end. The longest come first.
const namedLines = [...grouped(features.filter((one) => one.name && !one.isPoint), (one) => one.name)]
  .flatMap(([name, parts]) => joined(parts).map((line) => ({ name, line, length: lengthOf(line), box: boxOf(line) })))
  .sort((one, other) => other.length - one.length);

// Of two kerbs, one is enough.
function joined(parts) {
  const twins = grouped(parts, ({ line }) => `${[line[0], line.at(-1)].map(String).sort()} ${line.length}`);
  const left = new Set([...twins.values()].map(([{ line }]) => line));
  const meeting = grouped([...left].flatMap((line) => [[line[0], line], [line.at(-1), line]]), ([end]) => String(end));
  const lines = [];
  for (const first of left) {
    left.delete(first);
    const whole = [...first];
    for (let side = 0; side < 2; side++, whole.reverse()) {
      for (let next; (next = meeting.get(String(whole.at(-1))).find(([, line]) => left.has(line))); ) {
        const [end, line] = next;
        left.delete(line);
        whole.push(...(end === line[0] ? line : [...line].reverse()).slice(1));
      }
    }
    lines.push(whole);
  }
  return lines;
}
