// The data, and the small pieces that the page is built from. Text goes in as text, never as markup.

const report = JSON.parse(document.getElementById("data").textContent);
const STATUSES = { fail: "Failed", review: "Held for review", warn: "Warned", pass: "Passed" };
const SEVERITIES = { fail: "Fail", review: "Review", warn: "Warning", info: "Note" };

const byId = (id) => document.getElementById(id);

/** `tag.class.class`, then children. A plain object among them gives attributes and `on…` handlers. */
function build(namespace, name, parts) {
  const [tag, ...classes] = name.split(".");
  const element = document.createElementNS(namespace, tag);
  element.classList.add(...classes.filter(Boolean));
  for (const part of parts.flat(Infinity)) {
    if (part == null || part === false) continue;
    if (part.constructor !== Object) element.append(part);
    else for (const [key, value] of Object.entries(part)) {
      if (key.startsWith("on")) element.addEventListener(key.slice(2), value);
      else if (value != null) element.setAttribute(key, value);
    }
  }
  return element;
}
const html = (name, ...parts) => build("http://www.w3.org/1999/xhtml", name, parts);
const svg = (name, ...parts) => build("http://www.w3.org/2000/svg", name, parts);

const fixed = (value, places) =>
  value == null ? "" : value.toFixed(places).replace(/^-(?=[0.]*$)/, "").replace("-", "−");
const figures = (value, count = 3) => (value == null ? "" : String(+value.toPrecision(count)));
const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
const capitalised = (text) => text.charAt(0).toUpperCase() + text.slice(1);
const joined = (parts, between = " · ") => parts.filter(Boolean).join(between);
const ruleName = (rule) => capitalised(rule.replaceAll("_", " "));
const badge = (kind, text) => html(`span.badge.${kind}`, text);
const section = (title, ...parts) => html("section", html("h3", title), parts);

/** A message in which a unit stays with its number, and `names` are set as code. */
function prose(text = "") {
  const tied = text.replace(/(?<=\d) (?=%|(?:g|mm|min)\b)/g, "\u00a0");
  return tied.split(/`([\w.-]+)`/).map((part, index) => (index % 2 ? html("code", part) : part));
}

/** The first items, and the rest behind a line that opens them. One alone is not worth hiding. */
function folded(items, count, noun, view) {
  if (items.length <= count + 1) return items.length > 0 && view(items);
  return [view(items.slice(0, count)),
    html("details", html("summary", counted(items.length - count, `more ${noun}`)), view(items.slice(count)))];
}

/** The fewest decimal places that show all these values, so that a column lines up. */
function placesFor(values, most) {
  const needs = (places) => values.some((v) => v != null && Math.abs(v - +v.toFixed(places)) > 1e-9);
  let places = 0;
  while (places < most && needs(places)) places += 1;
  return places;
}

function groupBy(items, keyOf) {
  const groups = new Map();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key).push(item);
  }
  return groups;
}

/** Columns are [heading, cell of a row, class]. One that is empty all the way down is left out. */
function table(columns, rows, classOf = () => "") {
  const filled = columns.filter(([, cellOf]) => rows.some((row) => cellOf(row)));
  const line = (row) =>
    html(`tr.${classOf(row)}`, filled.map(([, cellOf, kind = ""]) => html(`td.${kind}`, cellOf(row))));
  return html("div.scrolls", html("table",
    html("thead", html("tr", filled.map(([heading, , kind = ""]) => html(`th.${kind}`, heading)))),
    html("tbody", rows.map(line))));
}

/** Pairs of a term and its value. Those with no value are left out. */
function terms(pairs, kind = "") {
  const given = pairs.filter(([, value]) => value != null && value !== "");
  return html(`dl.${kind}`, given.map(([term, value]) => html("div", html("dt", term), html("dd", value))));
}

function pointsOf(test) {
  return test.points.map((values) =>
    Object.fromEntries(report.point_columns.map((name, index) => [name, values[index]])));
}

const sampleName = (test) => joined([test.sample_id ?? "Unnamed sample", test.specimen], " / ");

function depthOf(test) {
  const ends = [test.depth_top, test.depth_base].map((depth) => figures(depth, 6));
  return joined(ends, "–") && joined([joined(ends, "–"), test.depth_unit], " ");
}

