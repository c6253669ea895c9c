// The lists: tests, what goes back to each lab, files not read, and decisions that lapsed.

const NO_LAB = "Lab not named";
const UNREAD_STATUSES = {
  rejected: ["fail", "Rejected"], review: ["review", "Not understood"], table: ["review", "Table not read"],
  no_data: ["info", "No test in it"], skipped: ["info", "Skipped"], duplicate: ["info", "Copy"],
};
const MOST_ROWS = 1000;

const gravestFlag = (test) => test.flags.find((flag) => flag.severity !== "info");

function testRow(test, open) {
  const flag = gravestFlag(test);
  const more = test.flags.filter((each) => each.severity !== "info").length - 1;
  return html(`button.row.${test.qc_status}`, { type: "button", "data-test": test.test_id, onclick: () => open(test) },
    html("span.name", sampleName(test)),
    (test.decision || test.duplicate_of) && badge("info", capitalised(test.decision ?? "repeat")),
    html("span.from", joined([test.lab, test.file_name])),
    flag && html("span.why", flag.message, more > 0 && ` (+${more})`));
}

function cutShort(rows, view) {
  const query = `sievehouse query ${quoted(`FROM ${view}`)} ${warehouseOption()}`;
  return rows.length > MOST_ROWS &&
    html("p.quiet", `And ${counted(rows.length - MOST_ROWS, "other")}: `, html("code", query));
}

/** The tests that `sievehouse notice` sends back. */
const goesBack = (test) => test.decision === "rejected" || (test.qc_status === "fail" && !test.decision);

function labsView(tests, open) {
  const reason = (test) => test.decision === "rejected"
    ? decisionText(test.decisions.find((each) => each.kind === "reject")) : gravestFlag(test).message;
  const link = (test) => html("button.link", { type: "button", onclick: () => open(test) }, sampleName(test));
  const labs = [...groupBy(tests.slice(0, MOST_ROWS), (test) => test.lab ?? NO_LAB)];
  return [
    html("h2", "Back to the lab"),
    html("p.quiet", "Failed and rejected tests. Each command writes that lab’s notices, one workbook for each file it sent."),
    labs.map(([lab, failed]) => {
      const files = [...new Set(failed.map((test) => test.deliverable_id))];
      const command = `sievehouse notice ${files.map((id) => `--file ${quoted(id)}`).join(" ")} --out notices ${warehouseOption()}`;
      return section(`${lab}: ${counted(failed.length, "test")} in ${counted(files.length, "file")}`,
        table([["Sample", link, "short"], ["File", (test) => test.file_name, "medium"], ["Why", reason]], failed),
        commandBox(html("code", command)));
    }),
    cutShort(tests, "failed_qc"),
  ];
}

function unreadView() {
  return [
    html("h2", "Not read"),
    html("p.quiet", "Files that gave no test, and tables that look like a test but were not read. ",
      html("code", "sievehouse inspect FILE"), " shows how a file was understood."),
    table([
      ["File", (row) => [html("b", { title: row.path }, row.file_name), row.place && html("small", row.place)], "medium"],
      ["Status", (row) => badge(...UNREAD_STATUSES[row.status]), "short"],
      ["Why", (row) => row.reason, "lines"],
    ], report.unread.slice(0, MOST_ROWS)),
    cutShort(report.unread, "deliverables"),
  ];
}

function lapsedView() {
  return [
    html("h2", "Lapsed decisions"),
    html("p.quiet", "These no longer apply, because what they were made on has changed. Decide again if there is still cause."),
    table([
      ["Sample", (row) => [html("b", row.sample_id), html("small", { title: row.path }, row.path.split(/[\\/]/).pop())], "medium"],
      ["Decision", (row) => [decisionText(row), html("small", row.decided_on)]],
      ["Why it lapsed", (row) => capitalised(row.lapse_reason)],
    ], report.lapsed.slice(0, MOST_ROWS)),
    cutShort(report.lapsed, "decisions"),
  ];
}

function paperSummary(tests, pageCount, filters) {
  const flagged = tests.filter((test) => test.qc_status !== "pass" || test.decision);
  return html("div.summary",
    html("h2", filters ? `${counted(tests.length, "test")}: ${filters}` : "Tests that need attention"),
    flagged.length === 0 ? html("p", "None is flagged.") : table([
      ["Sample", (test) => html("b", sampleName(test)), "short"],
      ["Status", statusBadges, "short"],
      ["File", (test) => [test.file_name, test.lab && html("small", test.lab)], "medium"],
      ["Why", (test) => gravestFlag(test)?.message],
    ], flagged.slice(0, MOST_ROWS)),
    cutShort(flagged, "qc_flags"),
    pageCount < tests.length &&
      html("p", `Pages follow for the first ${pageCount} of ${counted(tests.length, "test")}. Filter the report to print the others.`),
    !filters && [report.unread.length > 0 && unreadView(), report.lapsed.length > 0 && lapsedView()]);
}

