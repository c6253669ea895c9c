// One test: who it is, what is wrong, its curve and numbers, and what was decided.

const CELLS_IN_VIEW = 4; // a flag on more cells folds the rest away

function statusBadges(test) {
  return [
    badge(test.qc_status, STATUSES[test.qc_status]),
    test.decision && badge("decided", `${capitalised(test.decision)} by reviewer`),
    test.duplicate_of && badge("info", "Repeat"),
  ];
}

function cellView(path, reading, choose) {
  const used = reading.corrected_text ?? reading.repaired_to ?? reading.delivered_text;
  const original = reading.delivered_text;
  const button = (kind, text) => html("button.link", { type: "button", onclick: () => choose(kind, path) }, text);
  return html("li.cell",
    html("span.what", reading.name, html("small", reading.place)),
    reading.crop && html("img.crop", { src: `data:image/png;base64,${reading.crop}`, alt: `The scan of: ${reading.name}` }),
    html("span.value", original != null && original !== used && html("s", original), html("code", used ?? "")),
    choose && html("span.actions", reading.doubt && !reading.kind && button("confirm", "Confirm"), button("correct", "Change")));
}

function flagView(test, flag, choose) {
  const paths = flag.severity === "info" ? [] : flag.reading_paths.filter((path) => path in test.readings);
  const cells = paths.map((path) => cellView(path, test.readings[path], choose));
  const rest = cells.splice(cells.length > CELLS_IN_VIEW + 1 ? CELLS_IN_VIEW : Infinity);
  const isPlaced = choose && paths.length > 0 && test.readings[paths[0]].place === flag.place;
  return html(`li.flag.${flag.severity}`,
    html("p.rule", html("b", SEVERITIES[flag.severity]), " ", ruleName(flag.rule),
      flag.place && !isPlaced && html("span.place", flag.place)),
    html("p.message", flag.message),
    flag.severity !== "info" && html("p.action", flag.action),
    cells.length > 0 && html("ul.cells", cells),
    rest.length > 0 && html("details", html("summary", counted(rest.length, "more cell")), html("ul.cells", rest)));
}

function decisionText(decision, readings = {}) {
  const done = { accept: "accepted the test", reject: "rejected the test", confirm: "confirmed", correct: "corrected" };
  const cell = decision.reading_path && joined([
    decision.delivered_text != null && `“${decision.delivered_text}”`,
    `(${joined([readings[decision.reading_path]?.name, decision.place], "; ") || decision.reading_path})`,
    decision.corrected_text != null && `to “${decision.corrected_text}”`,
  ], " ");
  return `${joined([decision.reviewer, done[decision.kind], cell], " ")}: ${decision.reason}`;
}

function decisionHistory(test) {
  const line = (decision) => html("li",
    html("span.quiet", decision.decided_on), " ", decisionText(decision, test.readings), " ",
    decision.state !== "active" && badge("info", joined([capitalised(decision.state), decision.lapse_reason], ": ")));
  return test.decisions.length > 0 && section("Decisions", html("ul.history", test.decisions.map(line)));
}

/** `tools` are the header's buttons. With none, the test is laid out for paper. */
function testView(test, [width, height], tools) {
  const decision = tools && decisionForm(test);
  const flags = test.flags.map((flag) => flagView(test, flag, decision?.choose));
  const findings = html("div.findings",
    section("Flags", flags.length ? html("ul.flags", flags) : html("p.quiet", "No rule fired.")),
    decisionHistory(test));
  const graph = html("div.graph", section("Curve", curveFigure(test, width, height), curveFigures(test)));
  const deciding = decision && html("div.deciding", section("Decide", decision.form,
    html("p.quiet", `Run it in ${SHELL}: this page itself changes nothing.`)));
  const numbers = html("div.numbers", closureSection(test), gradationSection(test));
  const facts = html("div.facts", specificationSections(test), fractionSections(test), sampleSection(test));
  return html("article.test",
    html("header",
      html("h2", sampleName(test)), statusBadges(test), tools && html("span.tools", tools),
      terms([["Project", test.project], ["Lab", test.lab], ["Boring", test.boring], ["Depth", depthOf(test)],
        ["Tested", test.tested_on]], "inline"),
      html("p.source", { title: test.path },
        joined([test.file_name, test.place !== "the file" && test.place], ", "), ` · test ${test.test_id}`,
        test.duplicate_of && ` · counted once, as test ${test.duplicate_of}`)),
    tools
      ? [html("div.column", findings, deciding, facts), html("div.column", graph, numbers)]
      : [graph, html("div.flowing", numbers, facts, findings)]);
}

