// A test's numbers: closure, masses, the specification, and what ASTM D422 section 18 asks for.

const METHODS = { hydrometer: "Hydrometer", pipette: "Pipette", time_weight: "Time-weight", laser: "Laser", reported: "Reported" };

function closureSection(test) {
  if (!test.closures.length) return null;
  const places = placesFor(test.closures.flatMap((c) => [c.portion_dry_g, c.basis_g, c.recovered_g]), 2);
  const loss = (c) => {
    const roundsToLimit = !c.passed && Math.abs(c.loss_percent) - c.limit_percent < 0.005;
    return fixed(c.loss_percent, roundsToLimit ? 4 : 2);
  };
  const verdict = (c) =>
    c.passed == null ? badge("info", "Not checked") : c.passed ? badge("pass", "Closes") : badge("fail", "Fails");
  const notes = test.closures.filter((c) => c.washed).map((c) =>
    `Stage ${c.stage} was washed${c.portion_dry_g ? `, and weighed ${fixed(c.portion_dry_g, places)} g before` : ""}.`);
  if (test.closures.some((c) => c.loss_percent <= -0.005)) notes.push("A negative loss is a gain.");
  return section("Closure",
    table([
      ["Stage", (c) => String(c.stage)],
      ["Sieved, g", (c) => fixed(c.basis_g, places), "number"],
      ["Recovered, g", (c) => fixed(c.recovered_g, places), "number"],
      ["Loss, %", loss, "number"],
      ["Lab’s, %", (c) => figures(c.reported_loss_percent), "number"],
      ["Limit, %", (c) => `±${c.limit_percent}`, "number"],
      ["", verdict],
    ], test.closures, (c) => (c.passed === false ? "broken" : "")),
    html("small", notes.join(" ")));
}

/** The points, with each stage's pan after its last sieve. */
function gradationRows(test) {
  const points = pointsOf(test);
  return points.flatMap((point, index) => {
    if (point.stage == null || points.slice(index + 1).some((later) => later.stage === point.stage)) return [point];
    const closure = test.closures.find((each) => each.stage === point.stage);
    const pan = closure?.recovered_g - (point.cumulative_g ?? NaN);
    if (!(Math.abs(pan) > 1e-6)) return [{ ...point, endsStage: true }];
    return [point, { sieve: "Pan", retained_g: +pan.toFixed(4), cumulative_g: closure.recovered_g, endsStage: true }];
  });
}

function gradationSection(test) {
  const rows = gradationRows(test);
  if (!rows.length) return null;
  const massPlaces = placesFor(rows.flatMap((row) => [row.retained_g, row.cumulative_g]), 3);
  const labsPlaces = placesFor(rows.map((row) => row.reported_percent_passing), 2);
  return section(rows.some((row) => row.retained_g != null) ? "Masses and percent passing" : "Percent passing",
    table([
      [rows.some((row) => row.sieve) ? "Sieve" : "Method", (row) => row.sieve ?? METHODS[row.method], "unbroken"],
      ["Size, mm", (row) => figures(row.size_mm), "number"],
      ["Lab’s size, mm", (row) => figures(row.reported_size_mm), "number"],
      ["Retained, g", (row) => fixed(row.retained_g, massPlaces), "number"],
      ["Cumulative, g", (row) => fixed(row.cumulative_g, massPlaces), "number"],
      ["Passing, %", (row) => row.recomputed && fixed(row.percent_passing, Math.max(1, labsPlaces)), "number.strong"],
      ["Lab’s, %", (row) => fixed(row.reported_percent_passing ?? (row.recomputed ? null : row.percent_passing), labsPlaces), "number"],
    ], rows, (row) => (row.endsStage ? "ends-stage" : "")));
}

function settlingSection(test) {
  const column = (heading, name, most) => {
    const places = placesFor(test.settling.map((row) => row[name]), most);
    return [heading, (row) => fixed(row[name], places), "number"];
  };
  return test.settling.some((row) => row.elapsed_min != null) && section("Sedimentation readings", table([
    ["Elapsed, min", (row) => figures(row.elapsed_min, 4), "number"],
    column("Temperature, °C", "temperature_c", 1),
    column("Hydrometer", "reading", 4),
    column("Mass, g", "mass_g", 4),
  ], test.settling));
}

function specificationSections(test) {
  return [...groupBy(test.bands, (band) => band.envelope)].map(([name, bands]) => {
    const isOutside = (b) => b.percent_passing > b.max_percent + 1e-9 || b.percent_passing < b.min_percent - 1e-9;
    const verdict = (b) =>
      b.percent_passing == null ? badge("info", "Not tested") : isOutside(b) ? badge("fail", "Outside") : badge("pass", "Within");
    return section(`Specification: ${name}`, table([
      ["Size, mm", (b) => figures(b.size_mm), "number"],
      ["Allowed, %", (b) => `${b.min_percent}–${b.max_percent}`, "number"],
      ["Passing, %", (b) => fixed(b.percent_passing, 2), "number"],
      ["", verdict],
    ], bands, (b) => (isOutside(b) ? "broken" : "")));
  });
}

function fractionSections(test) {
  const span = ({ coarsest_mm, finest_mm }) =>
    !finest_mm ? `under ${figures(coarsest_mm)}`
      : coarsest_mm > 1e6 ? `over ${finest_mm}` : `${figures(coarsest_mm)}–${figures(finest_mm)}`;
  return [...new Set([test.system, "astm"])].map((name) => {
    const system = report.systems[name];
    const known = system.fractions.filter((fraction) => test[fraction.column] != null);
    const wholesOf = (fraction) => known.filter((whole) =>
      whole !== fraction && whole.coarsest_mm >= fraction.coarsest_mm && whole.finest_mm <= fraction.finest_mm);
    return known.length > 0 && section(`Fractions, ${system.title}`, table([
      ["Fraction", (fraction) => capitalised(fraction.name)],
      ["Size, mm", span, "number"],
      ["%", (fraction) => fixed(test[fraction.column], 1), "number"],
    ], known, (fraction) => `within-${wholesOf(fraction).length}`));
  });
}

function curveFigures(test) {
  const size = (value) => value != null && `${figures(value)} mm`;
  const sizes = [10, 30, 50, 60].map((percent) => [["D", html("sub", percent)], size(test[`d${percent}_mm`]) || null]);
  const aashto = joined([test.aashto_group, test.aashto_group_index != null && `(${test.aashto_group_index})`], " ");
  return terms([
    ...sizes,
    [["C", html("sub", "u")], figures(test.cu)],
    [["C", html("sub", "c")], figures(test.cc)],
    ["USCS", joined([test.uscs_symbol, test.uscs_name], ", ") || (test.uscs_candidates && `one of ${test.uscs_candidates}`)],
    ["AASHTO", aashto],
  ], "inline");
}

/** What D422 asks for is named even when the lab left it out, so that the gap shows. */
function sampleSection(test) {
  const coarsest = pointsOf(test).find((point) => point.percent_passing != null);
  const largest = test.largest_particle_mm != null ? `${figures(test.largest_particle_mm)} mm`
    : coarsest && `over ${figures(coarsest.size_mm)} mm`;
  const limit = (name, value) => value != null && `${name} ${value}`;
  const asked = [
    ["Maximum particle size", largest],
    ["Particle shape", test.particle_shape],
    ["Particle hardness", test.particle_hardness],
    ["Specific gravity", test.specific_gravity],
    ["Dispersing agent", test.dispersant],
    ["Dispersion device", test.dispersion_device],
    ["Dispersion period", test.dispersion_period],
    ["Difficulty in dispersing", test.remarks && ""], // a lab would say so in its remarks
  ];
  const lacking = asked.filter(([, value]) => value == null).map(([term]) => term.toLowerCase());
  return section("Sample and method", terms([
    ["Description", test.description],
    ["Sample type", test.sample_type],
    ...asked,
    ["Remarks", test.remarks],
    ["Hydrometer", test.hydrometer],
    ["Atterberg limits", joined([limit("LL", test.liquid_limit), limit("PL", test.plastic_limit),
      limit("PI", test.plasticity_index), test.non_plastic && "non-plastic"], ", ")],
    ["Standard", test.standard],
    ["Operator", test.operator],
  ], "listed"), lacking.length > 0 && html("small.lacking", `Not reported: ${lacking.join(", ")}.`));
}

