// The semi-log curve, coarse on the left.

function sizeScale(sizes, left, right) {
  const coarsest = Math.max(1, Math.ceil(Math.log10(Math.max(...sizes, 1)) + 0.02));
  const finest = Math.min(-2, Math.floor(Math.log10(Math.min(...sizes, 1)) - 0.02));
  const x = (size) => {
    const share = (coarsest - Math.log10(size)) / (coarsest - finest);
    return +(left + Math.min(1, Math.max(0, share)) * (right - left)).toFixed(1);
  };
  return { x, coarsest, finest };
}

function gridLines({ x, coarsest, finest }, y, box, percents) {
  const parts = [];
  const labelEvery = Math.ceil((38 * (coarsest - finest)) / (box.right - box.left));
  for (let power = finest; power <= coarsest; power += 1) {
    for (let step = 1; step <= (power < coarsest ? 9 : 1); step += 1) {
      const at = x(step * 10 ** power);
      parts.push(svg(`line.${step === 1 ? "major" : "minor"}`, { x1: at, x2: at, y1: box.top, y2: box.bottom }));
    }
    if (power % labelEvery === 0) {
      parts.push(svg("text.middle", { x: x(10 ** power), y: box.bottom + 15 }, figures(10 ** power)));
    }
  }
  for (const percent of percents) {
    const at = y(percent);
    parts.push(svg(`line.${percent % 50 ? "minor" : "major"}`, { x1: box.left, x2: box.right, y1: at, y2: at }));
    parts.push(svg("text.end", { x: box.left - 6, y: at + 4 }, fixed(percent, 0)));
  }
  return parts;
}

function sieveTicks(points, x, top) {
  let lastNamedAt = Infinity;
  // From the fine end, so that No. 200 keeps its name where sieves crowd.
  return points.filter((point) => point.sieve).reverse().map((point) => {
    const at = x(point.size_mm);
    const hasRoom = lastNamedAt - at >= 10;
    if (hasRoom) lastNamedAt = at;
    return [
      svg("line.frame", { x1: at, x2: at, y1: top - 4, y2: top }),
      hasRoom && svg("text.small", { transform: `translate(${at + 3.5} ${top - 7}) rotate(-90)` }, point.sieve),
    ];
  });
}

function fractionBands(system, x, box) {
  const strip = (band, text, top, height, kind) => {
    const [from, to] = [x(band.coarsest_mm), x(band.finest_mm)];
    if (to - from < 1) return null;
    const initials = text.split(" ").map((word) => word[0]).join("");
    const label = [text, initials].find((each) => each.length * 6 + 2 < to - from);
    return svg("g", svg("title", capitalised(band.name)),
      svg(`rect.${kind}`, { x: from, y: top, width: to - from, height }),
      label && svg("text.middle.small", { x: (from + to) / 2, y: top + 12 }, label));
  };
  const top = box.bottom + 38;
  const edges = system.main.map((band) => x(band.finest_mm)).filter((at) => at > box.left && at < box.right);
  return [
    edges.map((at) => svg("line.boundary", { x1: at, x2: at, y1: box.top, y2: box.bottom })),
    system.main.map((band) => strip(band, capitalised(band.name), top, 17, "band")),
    system.parts.map((band) => strip(band, band.name.replace(/ \w+$/, ""), top + 17, 16, "part")),
  ];
}

function envelopeShapes(bands, x, y) {
  return [...groupBy(bands, (band) => band.envelope).values()].map((limits) => {
    const upper = limits.map((band) => [x(band.size_mm), y(band.max_percent)]);
    const lower = limits.map((band) => [x(band.size_mm), y(band.min_percent)]);
    const bars = upper.map(([at, top], index) => `M${at - 3} ${top}h6m-3 0V${lower[index][1]}m-3 0h6`);
    return [
      svg("polygon.envelope", { points: [...upper, ...lower.reverse()].join(" ") }),
      svg("path.limits", { d: bars.join("") }),
    ];
  });
}

function curveFigure(test, width, height) {
  const points = pointsOf(test);
  const ours = points.filter((point) => point.percent_passing != null);
  const labs = points.filter((point) => point.reported_percent_passing != null);
  const labsSize = (point) => (point.reported_size_mm > 0 ? point.reported_size_mm : point.size_mm);
  if (!ours.length && !labs.length) return html("p.empty", "No curve can be drawn: see the flags.");

  const box = { left: 44, right: width - 20, top: 54, bottom: height - 73 };
  const sizes = [...points, ...test.bands].map((each) => each.size_mm).concat(labs.map(labsSize));
  const scale = sizeScale(sizes, box.left, box.right);
  // An impossible percentage is drawn where it lies, as far as the curve stays legible.
  const all = [...ours.map((p) => p.percent_passing), ...labs.map((p) => p.reported_percent_passing)];
  const low = Math.max(-20, 10 * Math.floor(Math.min(1, ...all.map((each) => each + 1)) / 10));
  const high = Math.min(130, 10 * Math.ceil(Math.max(99, ...all.map((each) => each - 1)) / 10));
  const percents = Array.from({ length: (high - low) / 10 + 1 }, (_, index) => low + 10 * index);
  const x = scale.x;
  const y = (percent) => +(box.bottom - ((percent - low) / (high - low)) * (box.bottom - box.top)).toFixed(1);
  const fits = (percent) => percent >= low - 1 && percent <= high + 1;
  const offChart = all.filter((percent) => !fits(percent)).length;
  const mark = (kind, radius, point, size, percent) =>
    fits(percent) && svg(`circle.${kind}`, { cx: x(size), cy: y(percent), r: radius },
      svg("title", `${point.sieve ?? `${figures(size)} mm`}: ${fixed(percent, 1)} %`));
  const key = (text, ...shape) => html("span", svg("svg", { width: 22, height: 12 }, shape), text);
  const hasOwn = ours.some((point) => point.recomputed);

  return html("figure",
    svg("svg.curve", { viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": "Particle-size curve" },
      gridLines(scale, y, box, percents),
      fractionBands(report.systems[test.system], x, box),
      envelopeShapes(test.bands, x, y),
      svg("rect.frame", { x: box.left, y: box.top, width: box.right - box.left, height: box.bottom - box.top }),
      sieveTicks(points, x, box.top),
      svg("text.middle", { x: (box.left + box.right) / 2, y: box.bottom + 31 }, "Particle size, mm"),
      svg("text.middle", { transform: `translate(11 ${(box.top + box.bottom) / 2}) rotate(-90)` }, "Passing, %"),
      svg("svg", { y: box.top - 4, width, height: box.bottom - box.top + 8 }, // cuts the line off at the frame
        svg("polyline.ours", { points: ours.map((p) => [x(p.size_mm), y(p.percent_passing) - box.top + 4]).join(" ") })),
      ours.filter((p) => p.recomputed).map((p) => mark("ours", 2.6, p, p.size_mm, p.percent_passing)),
      labs.map((p) => mark("labs", labs.length > 40 ? 2.5 : 5, p, labsSize(p), p.reported_percent_passing))),
    html("figcaption",
      hasOwn && key("Recomputed", svg("polyline.ours", { points: "0,6 22,6" }), svg("circle.ours", { cx: 11, cy: 6, r: 2.6 })),
      labs.length > 0 && key(hasOwn ? "The lab’s" : "The lab’s, not recomputed", svg("circle.labs", { cx: 11, cy: 6, r: 4.5 })),
      offChart > 0 && html("span.quiet", `${counted(offChart, "point")} off the chart`),
      [...new Set(test.bands.map((band) => band.envelope))].map((name) =>
        key(name, svg("rect.envelope", { width: 22, height: 12 })))));
}

