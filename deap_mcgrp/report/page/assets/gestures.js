// Turns a mouse, a pen or fingers into taps, pans, zooms and lassos.
const TAP_SLIP = { mouse: 4, pen: 6, touch: 10 }; // pixels that a tap may move

// `on` has hover, tap, pan, zoom, isLasso, lassoing and lassoed. They are given pixels of the element.
function watchGestures(element, on) {
  const pointers = new Map();
  let stroke = null; // of the only pointer that is down

  function pixelOf(event) {
    const { left, top } = element.getBoundingClientRect();
    return [event.clientX - left, event.clientY - top];
  }

  function pinch(before, now, other) {
    const [from, to] = [between(before, other, 0.5), between(now, other, 0.5)];
    on.pan(to[0] - from[0], to[1] - from[1]);
    on.zoom((distance(now, other) || 1) / (distance(before, other) || 1), to);
  }

  function drag(before, now, event) {
    if (!stroke.hasMoved) {
      if (distance(stroke.path[0], now) <= (TAP_SLIP[event.pointerType] ?? TAP_SLIP.mouse)) return;
      [stroke.hasMoved, before] = [true, stroke.path[0]];
    }
    stroke.path.push(now);
    if (stroke.isLasso) on.lassoing(stroke.path);
    else on.pan(now[0] - before[0], now[1] - before[1]);
  }

  function release(event) {
    pointers.delete(event.pointerId);
    const ended = event.type === "pointerup" && stroke;
    stroke = null;
    on.lassoing([]);
    if (ended && !ended.hasMoved && !event.button) on.tap(ended.path[0], event);
    else if (ended && ended.isLasso) on.lassoed(ended.path, event);
  }

  element.addEventListener("pointerdown", (event) => {
    if (event.button > 1) return;
    element.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, pixelOf(event));
    stroke = pointers.size === 1 ? { path: [pixelOf(event)], isLasso: !event.button && on.isLasso(event) } : null;
    on.lassoing([]);
    on.hover(null);
  });
  element.addEventListener("pointermove", (event) => {
    const [before, now] = [pointers.get(event.pointerId), pixelOf(event)];
    if (!before) return on.hover(now);
    pointers.set(event.pointerId, now);
    if (stroke) drag(before, now, event);
    else if (pointers.size === 2) pinch(before, now, [...pointers.values()].find((pixel) => pixel !== now));
  });
  element.addEventListener("pointerup", release);
  element.addEventListener("pointercancel", release);
  element.addEventListener("pointerleave", (event) => event.pointerType === "touch" || on.hover(null));
  element.addEventListener("wheel", (event) => {
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode ? 30 : 1); // or else it counts lines
    on.hover(null);
    on.zoom(Math.exp(-Math.max(-150, Math.min(150, pixels)) / (event.ctrlKey ? 150 : 400)), pixelOf(event));
  }, { passive: false });
}
