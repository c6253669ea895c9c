// Filters, the open test, tabs and printing. Only what is in view is built, so size costs little.

const ROWS_AT_ONCE = 100;
const MOST_PRINTED_TESTS = 200;
const HEADINGS = { ...STATUSES, decided: "Decided by a reviewer" };
const filters = byId("filters").elements;
const isNarrow = () => matchMedia("(max-width: 860px)").matches;
const state = { statuses: new Set(), found: [], rowCount: 0, open: null, toPrint: null };

const VALUES_OF = {
  lab: (test) => [test.lab ?? NO_LAB],
  project: (test) => [test.project ?? "Project not named"],
  rule: (test) => [...new Set(test.flags.map((flag) => ruleName(flag.rule)))],
};

function fillFilters() {
  for (const [name, valuesOf] of Object.entries(VALUES_OF)) {
    const groups = [...groupBy(report.tests.flatMap(valuesOf), (value) => value)];
    groups.sort(([a], [b]) => a.localeCompare(b));
    filters[name].append(html("option", { value: "" }, `All ${name}s`),
      ...groups.map(([value, all]) => html("option", { value }, `${value} (${all.length})`)));
  }
  for (const [status, name] of Object.entries(STATUSES)) {
    const count = report.counts[status] ?? 0;
    const toggle = () => {
      if (!state.statuses.delete(status)) state.statuses.add(status);
      applyFilters();
      showTab("tests");
    };
    byId("statuses").append(html(`button.tile.${count ? status : "info"}`,
      { type: "button", "data-status": status, onclick: toggle },
      html("b", count.toLocaleString("en")), " ", html("span", name)));
  }
}

function filtersInWords() {
  const statuses = [...state.statuses].map((status) => STATUSES[status]);
  return joined([...statuses, ...[...filters].map((each) => each.value.trim())], ", ");
}

function applyFilters() {
  const words = filters.text.value.toLowerCase().split(/\s+/).filter(Boolean);
  const chosen = Object.keys(VALUES_OF).filter((name) => filters[name].value);
  const textOf = (test) => (test.searchText ??= joined([sampleName(test), test.file_name, test.boring,
    test.lab, test.project, test.description]).toLowerCase());
  const isId = (test, word) => word.length >= 6 && test.test_id.startsWith(word);
  state.found = report.tests.filter((test) =>
    (state.statuses.size === 0 || state.statuses.has(test.qc_status)) &&
    chosen.every((name) => VALUES_OF[name](test).includes(filters[name].value)) &&
    words.every((word) => textOf(test).includes(word) || isId(test, word)));

  for (const tile of byId("statuses").children) {
    tile.setAttribute("aria-pressed", state.statuses.has(tile.dataset.status));
  }
  const all = counted(report.tests.length, "test");
  byId("found-count").textContent = filtersInWords() ? `${state.found.length.toLocaleString("en")} of ${all}` : all;
  byId("clear").hidden = !filtersInWords();
  byId("print-all").hidden = state.found.length === 0;
  byId("list").replaceChildren();
  state.rowCount = 0;
  showRows(ROWS_AT_ONCE);
  document.body.classList.remove("reading");
  showTest(state.found.includes(state.open) ? state.open : state.found[0]);
}

function clearFilters() {
  byId("filters").reset();
  state.statuses.clear();
  applyFilters();
}

const nearingEnd = new IntersectionObserver((entries) => {
  if (entries.some((entry) => entry.isIntersecting)) showRows(state.rowCount + ROWS_AT_ONCE);
});

function showRows(count) {
  const list = byId("list");
  for (; state.rowCount < Math.min(count, state.found.length); state.rowCount += 1) {
    const test = state.found[state.rowCount];
    if (test.heading !== state.found[state.rowCount - 1]?.heading) {
      const size = state.found.filter((each) => each.heading === test.heading).length;
      list.append(html("h3", `${HEADINGS[test.heading]} · ${size.toLocaleString("en")}`));
    }
    list.append(testRow(test, openTest));
  }
  nearingEnd.disconnect();
  if (state.rowCount < state.found.length) nearingEnd.observe(list.lastChild);
}

function markRow() {
  byId("list").querySelector("[aria-current]")?.removeAttribute("aria-current");
  const row = byId("list").querySelector(`[data-test="${state.open?.test_id}"]`);
  row?.setAttribute("aria-current", "true");
  return row;
}

function showTest(test) {
  state.open = test;
  markRow();
  if (!test) {
    const why = report.tests.length ? "No test matches these filters." : "There are no tests in this report.";
    (isNarrow() ? byId("list") : byId("detail")).replaceChildren(html("p.empty", why));
    return;
  }
  const button = (kind, text, onclick) => html(`button.${kind}`, { type: "button", onclick }, text);
  const tools = [
    button("back", "‹ All tests", () => history.back()),
    button("print", "Print", () => printTests([test])),
  ];
  const width = Math.min(560, innerWidth - 32);
  byId("detail").replaceChildren(testView(test, [width, width < 500 ? 380 : 420], tools));
  byId("detail").scrollTop = 0;
}

/** The address names the open test, so that it can be sent to a colleague. */
function openTest(test) {
  if (!state.found.includes(test)) clearFilters();
  showRows(state.found.indexOf(test) + 1);
  showTab("tests");
  showTest(test);
  const isNewScreen = isNarrow() && !document.body.classList.contains("reading");
  history[isNewScreen ? "pushState" : "replaceState"](null, "", `#${test.test_id}`);
  if (isNarrow()) {
    document.body.classList.add("reading");
    scrollTo(0, 0);
  } else markRow().scrollIntoView({ block: "nearest" });
}

function followAddress() {
  const test = report.tests.find((each) => `#${each.test_id}` === location.hash);
  document.body.classList.remove("reading");
  if (!test) return;
  history.replaceState(null, "", location.href.split("#")[0]); // so that Back leads to the list
  openTest(test);
}

function stepThroughList(event) {
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  const next = step && state.found[state.found.indexOf(state.open) + step];
  if (!next || isNarrow()) return;
  event.preventDefault();
  openTest(next);
  markRow().focus();
}

const toSendBack = [...report.tests.filter(goesBack), ...report.unread.filter((file) => file.status === "rejected")];
const TABS = {
  tests: { title: "Tests", count: report.tests.length },
  labs: { title: "Back to the lab", count: toSendBack.length, view: () => labsView(toSendBack, openTest) },
  unread: { title: "Not read", count: report.unread.length, view: unreadView,
    isUrgent: report.unread.some((row) => UNREAD_STATUSES[row.status][0] !== "info") },
  lapsed: { title: "Lapsed decisions", count: report.lapsed.length, view: lapsedView },
};

function showTab(shown) {
  for (const [id, tab] of Object.entries(TABS)) {
    byId(id).hidden = id !== shown;
    if (id === shown && tab.view && !byId(id).firstChild) byId(id).append(html("div", tab.view()));
  }
  for (const tab of byId("tabs").children) tab.setAttribute("aria-current", tab.dataset.tab === shown);
}

function fillTabs() {
  for (const [id, tab] of Object.entries(TABS)) {
    if (id !== "tests" && tab.count === 0) continue;
    byId("tabs").append(html("button", { type: "button", "data-tab": id, onclick: () => showTab(id) },
      tab.title, " ", badge(tab.isUrgent ? "fail" : "info", tab.count.toLocaleString("en"))));
  }
}

/** With no tests named: a summary, then a page for each test that the filters leave. */
function printTests(tests) {
  state.toPrint = tests;
  print();
}

function layOutPaper() {
  const tests = state.toPrint ?? state.found.slice(0, MOST_PRINTED_TESTS);
  document.body.classList.toggle("no-summary", Boolean(state.toPrint));
  byId("paper").replaceChildren(html("div",
    !state.toPrint && paperSummary(state.found, tests.length, filtersInWords()),
    tests.map((test) => testView(test, [740, 320]))));
}

byId("filters").addEventListener("input", applyFilters);
byId("filters").addEventListener("submit", (event) => event.preventDefault());
byId("clear").addEventListener("click", clearFilters);
byId("print-all").addEventListener("click", () => printTests(null));
byId("list").addEventListener("keydown", stepThroughList);
addEventListener("popstate", followAddress);
addEventListener("beforeprint", layOutPaper);
addEventListener("afterprint", () => (state.toPrint = null));

fillFilters();
fillTabs();
applyFilters();
showTab(report.tests.length === 0 && report.unread.length > 0 ? "unread" : "tests");
followAddress();
