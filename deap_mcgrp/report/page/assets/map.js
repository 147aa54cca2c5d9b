// The map: it shows a scene, can be moved, and knows which features are where.
const REACH = { mouse: 9, pen: 12, touch: 20 }; // pixels from the pointer to what it means
const [LEAST_DELAY, DELAY_A_SHAPE] = [40, 0.1]; // milliseconds
const LOCKS = { yes: "locked", order: "locked in order" };

// `on` has tap, isLasso and lassoed, which are given features.
function makeMap(on) {
  const [canvas, labels, tooltip] = ["map", "labels", "tooltip"].map(byId);
  const camera = new Camera(boxOf([...data.sites.map((site) => site.at), ...features.flatMap((feature) => feature.line)]));
  const streetLengths = features.filter((feature) => !feature.isPoint).map((feature) => lengthOf(feature.line));
  const usualLength = streetLengths.sort((one, other) => one - other)[streetLengths.length >> 1] || Infinity;
  let scene, layout, timer;

  // Lines get wider as streets get longer on the screen.
  function layOut() {
    const width = Math.max(1.5, Math.min(5, 0.6 * Math.sqrt(usualLength * camera.scale)));
    const [seen, shapes] = [camera.seen, new Map()];
    for (const feature of features) {
      if (!boxesMeet(feature.box, seen)) continue;
      const line = feature.line.map((point) => camera.toPixel(point));
      const laneWidth = feature.isPoint ? 2 * discRadius(width) : 1.7 * width - 0.5;
      shapes.set(feature, feature.lane ? shifted(line, feature.lane * laneWidth) : line);
    }
    const sites = data.sites.map((site) => ({ ...site, pixel: camera.toPixel(site.at) }));
    layout = { width, shapes, sites, scale: camera.scale, corner: camera.toTown([0, 0]) };
  }

  function redraw() {
    clearTimeout(timer);
    timer = null;
    layOut();
    [canvas.width, canvas.height] = [camera.width, camera.height].map((size) => Math.round(size * devicePixelRatio));
    const pen = canvas.getContext("2d");
    pen.scale(devicePixelRatio, devicePixelRatio);
    paint(pen, layout, scene);
    drawLabels(labels, camera, layout, scene);
    canvas.style.transform = labels.style.transform = "";
  }

  // The picture follows at once as it is. The more it holds, the less often it is drawn afresh.
  function move(change) {
    change();
    const [x, y] = camera.toPixel(layout.corner);
    canvas.style.transform = labels.style.transform = `translate(${x}px, ${y}px) scale(${camera.scale / layout.scale})`;
    timer ??= setTimeout(redraw, LEAST_DELAY + layout.shapes.size * DELAY_A_SHAPE);
  }

  function shapesNow() {
    if (timer) redraw();
    return [...layout.shapes].filter(([feature]) => !feature.isWay);
  }

  // Tasks come before other streets, and a point before the streets that meet at it.
  function featureAt(pixel, reach) {
    const near = shapesNow()
      .map(([feature, line]) => ({ feature, gap: distanceToLine(pixel, line) }))
      .filter(({ gap }) => gap <= reach);
    const handicap = (feature) => (!feature.task ? reach : feature.isPoint ? -discRadius(layout.width) : 0);
    return least(near, ({ feature, gap }) => gap + handicap(feature))?.feature;
  }

  function hover(pixel, reach = REACH.mouse) {
    const feature = pixel && !timer && featureAt(pixel, reach);
    tooltip.hidden = !feature;
    byId("hovered").setAttribute("points", feature ? [layout.shapes.get(feature)[0], ...layout.shapes.get(feature)].join(" ") : "");
    if (!feature) return;
    tooltip.textContent = describe(feature, scene);
    const left = Math.max(0, Math.min(pixel[0] + 14, camera.width - tooltip.offsetWidth));
    const top = pixel[1] + 18 + tooltip.offsetHeight < camera.height ? pixel[1] + 18 : pixel[1] - 12 - tooltip.offsetHeight;
    tooltip.style.translate = `${left}px ${top}px`;
  }

  watchGestures(byId("overlay"), {
    hover,
    pan: (dx, dy) => move(() => camera.pan(dx, dy)),
    zoom: (factor, pixel) => move(() => camera.zoom(factor, pixel)),
    tap(pixel, event) {
      const reach = REACH[event.pointerType] ?? REACH.mouse;
      on.tap(featureAt(pixel, reach));
      hover(pixel, reach);
    },
    isLasso: on.isLasso,
    lassoing: (loop) => byId("loop").setAttribute("points", loop.join(" ")),
    lassoed(loop, event) {
      const caught = shapesNow().filter(([, line]) => isInside(middleOf(line), loop));
      on.lassoed(caught.map(([feature]) => feature), event);
    },
  });
  onClick("zoom-in", () => move(() => camera.zoom(2)));
  onClick("zoom-out", () => move(() => camera.zoom(0.5)));
  onClick("zoom-home", () => move(() => camera.fit(camera.town)));
  camera.resize(canvas.clientWidth, canvas.clientHeight);
  new ResizeObserver(() => {
    if (camera.width === canvas.clientWidth && camera.height === canvas.clientHeight) return;
    camera.resize(canvas.clientWidth, canvas.clientHeight);
    redraw();
  }).observe(canvas);

  return {
    camera,
    // A scene has the `routes`, their `servers` and the `weekly` ones, the key of a route that is `alone`,
    // the `locks`, and what is `marked` or `leftOut`.
    show(next) {
      scene = next;
      hover(null);
      redraw();
    },
  };
}

function describe(feature, { servers, weekly, locks, leftOut }) {
  const title = feature.name ? `${isolated(feature.name)} (${isolated(feature.id)})` : isolated(feature.id);
  if (leftOut.has(feature)) {
    const reason = leftOut.get(feature);
    return `${title}\nLeft out${reason && `: ${reason}`}, penalty ${spoken(feature.task.penalty, "cost")}`;
  }
  if (!weekly.has(feature)) return `${title}\nNot served`;
  const days = data.days.length ? `\nServed on ${daysOf(weekly.get(feature)).map((day) => isolated(dayOf({ day }))).join(", ")}` : "";
  if (!servers.has(feature)) return `${title}${days}`;
  const { route, step } = servers.get(feature);
  const facts = [titleOf(route), `task ${step} of ${route.visits.length}`, `demand ${spoken(feature.task.demand, "load")}`];
  if (feature.task.passes) facts.push(`one of ${feature.task.passes} passes`);
  const change = isChanged(feature, route) ? `\nToday: ${homesOf(feature).map(titleOf).join(", ")}` : "";
  return `${title}\n${[...facts, LOCKS[locks.get(feature)]].filter(Boolean).join(", ")}${days}${change}`;
}
