// A test's flags, a card to a rule, each finding beside the cells that it rests on.

const CELLS_IN_VIEW = 4;

const canBeConfirmed = (reading) => Boolean(reading.doubt || reading.repaired_to) && !reading.kind;

/** Of a cell that holds its own label, such as `Dry mass (g): 837.8`, the number at its end. */
const withoutLabel = (text) => /^\D{12,}[\s:=](-?\d[\d.,]*(?: ?[a-z%]{1,2})?)$/.exec(text)?.[1] ?? text;

function cellView(path, reading, choose) {
  const original = withoutLabel(reading.delivered_text);
  const used = reading.corrected_text ?? withoutLabel(reading.repaired_to) ?? original;
  const isWide = reading.delivered_text?.length > 16;
  const button = (kind, text) => html("button.link", { type: "button", onclick: () => choose(kind, path) }, text);
  return html("li.cell",
    html("span.what", reading.name, html("small", reading.is_gap ? "not given" : reading.place)),
    reading.crop && html(`img.crop.${isWide ? "wide" : ""}`, { src: `data:image/png;base64,${reading.crop}`, alt: `The scan of: ${reading.name}` }),
    html("span.value", original != null && original !== used && html("s", original), html("code", used)),
    choose && html("span.actions",
      canBeConfirmed(reading) && button("confirm", "Confirm"), button("correct", reading.is_gap ? "Supply" : "Change")));
}

function cellList(test, paths, choose) {
  const view = (some) => html("ul.cells", some.map((path) => cellView(path, test.readings[path], choose)));
  return folded(paths, CELLS_IN_VIEW, "cell", view);
}

function findingView(test, flag, choose) {
  const paths = flag.severity === "info" ? [] : flag.reading_paths;
  const isRepeated = paths.length > 0 && test.readings[paths[0]].place === flag.place;
  const place = flag.place && flag.place !== "the file" && html(`span.place.${isRepeated ? "repeated" : ""}`, flag.place);
  // One rule may find the same fault on several rows: those are read as a list.
  const sentences = flag.message.split(/(?<=\.) (?=[A-Z])/);
  const text = sentences.length > 2 ? sentences.join("\n") : flag.message;
  return html("div.finding", html("p.message", prose(text), " ", place), cellList(test, paths, choose));
}

function flagCards(test, flags, choose, isAdvised = true) {
  const gaps = Object.keys(test.readings).filter((path) => test.readings[path].is_gap);
  const card = (group) => {
    const { severity, rule, action } = group[0];
    return html(`li.flag.${severity}`,
      html("p.rule", html("b", SEVERITIES[severity]), " ", ruleName(rule)),
      group.map((flag) => findingView(test, flag, choose)),
      rule === "missing_input" && cellList(test, gaps, choose),
      isAdvised && severity !== "info" && html("p.action", prose(action)));
  };
  return html("ul.flags", [...groupBy(flags, (flag) => `${flag.severity} ${flag.rule}`).values()].map(card));
}

/** While we may have misread a test, its failures are no reason to go back to the lab. */
function flagsSection(test, choose) {
  if (!test.flags.length) return section("Flags", html("p.quiet", "No rule fired."));
  const isHeld = test.qc_status === "review" && !test.decision;
  const provisional = test.flags.filter((flag) => isHeld && flag.severity !== "review");
  const failures = provisional.filter((flag) => flag.severity === "fail").length;
  const others = joined([counted(provisional.length, "other flag"), failures > 0 && `(${failures} failing)`], " ");
  return section("Flags",
    flagCards(test, test.flags.filter((flag) => !provisional.includes(flag)), choose),
    provisional.length > 0 && html("details.provisional", { open: choose ? null : "" },
      html("summary", `${others}, which settling the above may change`),
      flagCards(test, provisional, choose, false)));
}

