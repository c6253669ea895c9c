// One test: who it is, what is wrong, its curve and numbers, and what was decided.

function statusBadges(test) {
  return [
    badge(test.qc_status, STATUSES[test.qc_status]),
    test.decision && badge("decided", `${capitalised(test.decision)} by reviewer`),
    test.duplicate_of && badge("info", "Repeat"),
  ];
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

function originalLink({ file_name, link, place }) {
  const page = /^page (\d+)/.exec(place);
  return link ? html("a", { href: link + (page ? `#page=${page[1]}` : ""), target: "_blank" }, file_name) : file_name;
}

/** `tools` are the header's buttons. With none, the test is laid out for paper. */
function testView(test, [width, height], tools) {
  const decision = tools && decisionForm(test);
  const findings = html("div.findings", flagsSection(test, decision?.choose), decisionHistory(test));
  const graph = html("div.graph", section("Curve", curveFigure(test, width, height), curveFigures(test)));
  const deciding = decision && html("div.deciding", section("Decide", decision.form,
    html("small", `Run it in ${SHELL}: this page itself changes nothing. `,
      html("code", `sievehouse review show ${test.test_id}`), " lists the other readings.")));
  const numbers = html("div.numbers", closureSection(test), gradationSection(test), settlingSection(test));
  const facts = html("div.facts", specificationSections(test), fractionSections(test), sampleSection(test));
  return html("article.test",
    html("header",
      html("h2", sampleName(test)), statusBadges(test), tools && html("span.tools", tools),
      terms([["Project", test.project], ["Lab", test.lab], ["Boring", test.boring], ["Depth", depthOf(test)],
        ["Tested", test.tested_on]], "inline"),
      html("p.source", { title: test.path },
        originalLink(test), test.place !== "the file" && `, ${test.place}`, ` · test ${test.test_id}`,
        test.duplicate_of && ` · counted once, as test ${test.duplicate_of}`)),
    tools
      ? [html("div.column", findings, deciding, facts), html("div.column", graph, numbers)]
      : [graph, html("div.flowing", numbers, findings, facts)]);
}

