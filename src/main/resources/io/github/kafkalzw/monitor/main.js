// Polls the server and fills the page. Anyone can write to the metrics topic, so its strings reach
// the page only as text nodes, never as markup.

import { createCharts } from "./charts.js";
import * as format from "./format.js";

const POLL_MILLIS = 1000;
const TIMEOUT_MILLIS = 10_000;

const byId = (id) => document.getElementById(id);

let updateCharts;
let latestRequest = 0;

// The chosen topic and range live in the address, so that a view can be bookmarked.
const choice = () => new URLSearchParams(location.hash.slice(1));
const chosenRange = () => choice().get("range") ?? "MINUTES";
const jobQuery = (job) => (job ? new URLSearchParams(job).toString() : "");

function choose(query, range) {
  const next = new URLSearchParams(query);
  next.set("range", range);
  location.hash = next;
}

// Text that is written again loses the user's selection, and is read out again.
function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

function replaceIfChanged(parent, ...children) {
  const same =
    children.length === parent.children.length &&
    children.every((child, index) => child.isEqualNode(parent.children[index]));
  if (!same) parent.replaceChildren(...children);
}

function element(tag, className, ...children) {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

/** Each column is [heading, function from a row to its text, CSS class]. */
function showTable(id, rows, whenEmpty, columns) {
  const line = (tag, textOf) =>
    element("tr", "", ...columns.map((column) => element(tag, column[2] ?? "", textOf(column))));
  const head = line("th", ([heading]) => heading);
  const body = rows.map((row) => line("td", ([, textOf]) => textOf(row)));
  replaceIfChanged(
    byId(id),
    rows.length === 0
      ? element("p", "", whenEmpty)
      : element("table", "", element("thead", "", head), element("tbody", "", ...body)),
  );
}

const ratioOf = (total) =>
  total.compressedBytes > 0 ? total.originalBytes / total.compressedBytes : null;
const savedOf = (total) => total.originalBytes - total.compressedBytes;
const roleOf = (job) => (job.operation === "COMPRESS" ? "writers" : `reader ${job.reader}`);

const TOTAL_COLUMNS = [
  ["Records", (row) => format.count(row.total.records), "number"],
  ["Original", (row) => format.bytes(row.total.originalBytes), "number"],
  ["Compressed", (row) => format.bytes(row.total.compressedBytes), "number"],
  ["Ratio", (row) => format.ratio(ratioOf(row.total)), "number"],
];

function showTiles({ total, latestRatio, recordsPerSecond, firstReport, errors }) {
  const saved = savedOf(total);
  const percent = total.originalBytes > 0 ? (100 * saved) / total.originalBytes : 0;
  const texts = {
    ratio: format.ratio(ratioOf(total)),
    "ratio-note": `${format.ratio(latestRatio)} in the latest reports`,
    saved: format.bytes(saved),
    "saved-note": `${percent.toFixed(1)}% of ${format.bytes(total.originalBytes)}`,
    records: format.count(total.records),
    "records-note": `${format.count(recordsPerSecond)} a second now`,
    "error-count": format.count(total.errors),
    "errors-note": errors.length > 0 ? `last on ${format.time(errors[0].windowEnd)}` : "",
    since: `Totals since ${format.time(firstReport)}.`,
  };
  Object.entries(texts).forEach(([id, text]) => setText(byId(id), text));
  byId("error-count").classList.toggle("bad", total.errors > 0);
}

function showTables({ jobs, details, now }) {
  showTable("dictionaries", details.dictionaries, "No record has gone through.", [
    ["Dictionary", (use) => use.coding.dictionaryId ?? "none", "id"],
    ["Topic", (use) => use.topic],
    ["First used", (use) => format.time(use.firstUsed)],
    ["K", (use) => format.count(use.coding.bits), "number"],
    ["Entries", (use) => format.count(use.coding.dictionaryEntries || null), "number"],
    ...TOTAL_COLUMNS,
  ]);
  showTable("errors", details.errors, "No errors.", [
    ["Time", (report) => format.time(report.windowEnd)],
    ["Topic", (report) => report.topic],
    ["Instance", (report) => report.origin.instance],
    ["Partition", (report) => String(report.partition ?? "–"), "number"],
    ["Errors", (report) => format.count(report.counts.errors), "number"],
  ]);
  showTable("instances", details.instances, "", [
    ["Instance", (row) => row.origin.instance],
    ["Application", (row) => row.origin.applicationId],
    ["Source", (row) => row.origin.source.toLowerCase()],
    ["Last report", (row) => `${format.age(now - row.lastReport)} ago`, "number"],
    ...TOTAL_COLUMNS,
  ]);
  showTable("jobs", jobs, "", [
    ["Topic", (row) => row.job.topic],
    ["Counted by", (row) => roleOf(row.job)],
    ["Dictionary", (row) => row.dictionaryId ?? "none", "id"],
    ...TOTAL_COLUMNS,
    ["Saved", (row) => format.bytes(savedOf(row.total)), "number"],
    ["Errors", (row) => format.count(row.total.errors), "number"],
  ]);
}

function showChoices({ jobs, details }) {
  const options = jobs.map(({ job }) => new Option(`${job.topic}: ${roleOf(job)}`, jobQuery(job)));
  if (jobs.some(({ job }) => job.operation === "COMPRESS")) {
    options.unshift(new Option("All topics: writers", ""));
  }
  const select = byId("job");
  replaceIfChanged(select, ...options);
  if (select.value !== jobQuery(details.job)) select.value = jobQuery(details.job);
  for (const button of byId("ranges").children) {
    button.setAttribute("aria-pressed", button.value === chosenRange());
  }
}

function showNotice(text, freshness) {
  setText(byId("notice"), text);
  setText(byId("freshness"), freshness);
  byId("notice").hidden = text === "";
  document.body.classList.toggle("stale", text !== "");
}

function showFreshness({ feed, details, now }) {
  if (!details) return showNotice(feed.message, "Waiting");
  const age = format.age(now - details.lastReport);
  let notice = "";
  if (feed.phase === "LOADING") {
    notice = `${feed.message} The figures are not complete yet.`;
  } else if (feed.phase !== "LIVE") {
    notice = `${feed.message} These figures are stale.`;
  } else if (details.stale) {
    notice = `No report for ${age}, so these figures are stale. The input is quiet, or its reporters have stopped.`;
  }
  showNotice(notice, `Last report ${age} ago`);
}

function show(state) {
  const { details } = state;
  showFreshness(state);
  byId("empty").hidden = details !== null;
  byId("details").hidden = byId("job").hidden = details === null;
  document.querySelectorAll(".metrics-topic").forEach((span) => setText(span, state.metricsTopic));
  if (details === null) return;
  showChoices(state);
  showTiles(details);
  showTables(state);
  updateCharts ??= createCharts(byId("ratio-chart"), byId("throughput-chart"));
  updateCharts(details);
}

async function refresh() {
  const request = ++latestRequest;
  let state;
  let problem;
  try {
    const signal = AbortSignal.timeout(TIMEOUT_MILLIS);
    const response = await fetch(`page/state.json?${choice()}`, { signal });
    if (response.ok) state = await response.json();
    else problem = `The server answered with status ${response.status}: ${await response.text()}`;
  } catch {
    problem = "The server of this page does not answer, so these figures are stale.";
  }
  if (request !== latestRequest) return;
  if (state) show(state);
  else showNotice(problem, "Disconnected");
}

async function poll() {
  try {
    await refresh();
  } finally {
    setTimeout(poll, POLL_MILLIS);
  }
}

byId("job").addEventListener("change", (event) => choose(event.target.value, chosenRange()));
for (const button of byId("ranges").children) {
  button.addEventListener("click", () => choose(choice(), button.value));
}
addEventListener("hashchange", refresh);
poll();
