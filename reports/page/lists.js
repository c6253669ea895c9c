// The lists: tests, what goes back to each lab, files not read, and decisions that lapsed.

const NO_LAB = "Lab not named";
const UNREAD_STATUSES = {
  rejected: ["fail", "Rejected"], review: ["review", "Not understood"], table: ["review", "Table not read"],
  no_data: ["info", "No test in it"], skipped: ["info", "Skipped"], duplicate: ["info", "Copy"],
};
const MOST_ROWS = 1000;
const TESTS_IN_VIEW = 6;
const PLACES_IN_VIEW = 3;

const gravestFlag = (test) => test.flags.find((flag) => flag.severity !== "info");

function testRow(test, open) {
  const flag = gravestFlag(test);
  const more = test.flags.filter((each) => each.severity !== "info").length - 1;
  const soil = test.uscs_name ?? test.description;
  return html(`button.row.${test.qc_status}`, { type: "button", "data-test": test.test_id, onclick: () => open(test) },
    html("span.name", sampleName(test)),
    (test.decision || test.duplicate_of) && badge("info", capitalised(test.decision ?? "repeat")),
    html("span.from", joined([joined([test.boring, depthOf(test)], ", "), test.lab, test.file_name])),
    html("span.why.clamped", flag ? [prose(flag.message), more > 0 && ` (+${more})`] : soil));
}

function cutShort(rows, view) {
  const query = commandWords("query", quoted(`FROM ${view}`), ...warehouseOption());
  return rows.length > MOST_ROWS &&
    html("p.quiet", `And ${counted(rows.length - MOST_ROWS, "other")}: `, html("code", query));
}

/** The tests that `sievehouse notice` sends back. */
const goesBack = (test) => test.decision === "rejected" || (test.qc_status === "fail" && !test.decision);

/** Whom a notice goes to. Files that name no lab may be from as many labs, so each stands alone. */
function addressees(items) {
  const groups = [...groupBy(items, (item) => item.lab ?? item.deliverable_id).values()];
  return [...groups.filter(([first]) => first.lab), ...groups.filter(([first]) => !first.lab)];
}

/** `items` are tests, and files that were rejected whole. */
function labsView(items, open) {
  const reason = (item) => (item.decision === "rejected"
    ? decisionText(item.decisions.find((each) => each.kind === "reject"))
    : capitalised(item.reason ?? gravestFlag(item).message));
  const name = (item) => (item.test_id
    ? html("button.link", { type: "button", onclick: () => open(item) }, sampleName(item)) : "The whole file");
  const parcel = (sent) => {
    const { lab, file_name, test_id } = sent[0];
    const files = [...new Set(sent.map((item) => item.deliverable_id))];
    const words = [...files.flatMap((id) => ["--file", quoted(id)]), "--out", "notices", ...warehouseOption()];
    const extent = joined([counted(sent.length, "test"), lab && counted(files.length, "file")], " in ");
    const view = (some) => table([
      ["Sample", name, "medium"],
      ["File", (item) => lab && item.file_name, "medium"],
      ["Why", (item) => html("span.clamped", prose(reason(item)))],
    ], some);
    return html("section.parcel",
      html("h3", lab ?? file_name, " ", badge("fail", test_id ? extent : "not read")),
      folded(sent, TESTS_IN_VIEW, "test", view),
      commandBox(html("code", commandWords("notice", ...words))));
  };
  return [
    html("h2", "Back to the lab"),
    html("p.quiet", "Failed and rejected tests by lab, or by file where no lab is named. Each command writes the notices to send."),
    addressees(items.slice(0, MOST_ROWS)).map(parcel),
    cutShort(items, "failed_qc"),
  ];
}

function unreadView() {
  const where = ({ places }) =>
    joined([...places.slice(0, PLACES_IN_VIEW), places.length > PLACES_IN_VIEW && `and ${places.length - PLACES_IN_VIEW} more`], "; ");
  return [
    html("h2", "Not read"),
    html("p.quiet", "Files that gave no test, and tables that look like a test but were not read. ",
      html("code", "sievehouse inspect FILE"), " shows how a file was understood."),
    table([
      ["File", (row) => [html("b", { title: row.path }, row.file_name), html("small", where(row))], "medium"],
      ["Status", (row) => badge(...UNREAD_STATUSES[row.status]), "short"],
      ["Why", (row) => prose(capitalised(row.reason ?? "")), "lines"],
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
      ["Why", (test) => prose(gravestFlag(test)?.message)],
    ], flagged.slice(0, MOST_ROWS)),
    cutShort(flagged, "qc_flags"),
    pageCount < tests.length &&
      html("p", `Pages follow for the first ${pageCount} of ${counted(tests.length, "test")}. Filter the report to print the others.`),
    !filters && [report.unread.length > 0 && unreadView(), report.lapsed.length > 0 && lapsedView()]);
}

