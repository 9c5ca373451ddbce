// Polls the server and fills the page.

import { createCharts } from "./charts.js";
import * as format from "./format.js";
import { byId, createTable, element, figure, link, patch, setText, text, wrapping } from "./tables.js";
import { showTroubles } from "./troubles.js";

const POLL_MILLIS = 1000;
const TIMEOUT_MILLIS = 10_000;
const OPERATIONS = ["COMPRESS", "DECOMPRESS"];
const RANGES = [...byId("ranges").children].map((button) => button.value);

let updateCharts;
let latestRequest = 0;

/** The last answer, with the choice that it answers. */
let answer;

/** Why the last request had no answer, or "". */
let outage = "";

/** The job and range live in the address, so that a view can be bookmarked. */
function choice() {
  const given = new URLSearchParams(location.hash.slice(1));
  const notes = [];
  const oneOf = (name, known, instead) => {
    const value = given.get(name) ?? known[0];
    if (known.includes(value)) return value;
    notes.push(`There is no ${name} “${value}”, so this shows ${instead}.`);
    return known[0];
  };
  const range = oneOf("range", RANGES, "10 minutes");
  const operation = oneOf("operation", OPERATIONS, "writers");
  const reader = operation === "COMPRESS" ? "" : (given.get("reader") ?? "");
  const job = given.has("topic") ? { operation, topic: given.get("topic"), reader } : null;
  return { job, range, notes };
}

const jobQuery = (job) =>
  job ? `${new URLSearchParams({ operation: job.operation, topic: job.topic, reader: job.reader })}` : "";
const query = (jobPart, range) => `${jobPart}${jobPart && "&"}range=${range}`;
const addressOf = (job) => `#${query(jobQuery(job), choice().range)}`;

const ratioOf = (total) =>
  total.compressedBytes > 0 ? total.originalBytes / total.compressedBytes : null;
const savedOf = (total) => total.originalBytes - total.compressedBytes;
const roleOf = (job) => (job.operation === "COMPRESS" ? "writers" : `reader ${job.reader}`);
const nameOf = (job) => (job ? `${job.topic}: ${roleOf(job)}` : "All topics: writers");
const ago = (time) => `${format.age(answer.state.now - time)} ago`;
const withNote = (main, note) => [main, element("small", "", note)];

const RECORDS = figure("Records", (row) => row.total.records, format.count, "more");
const ORIGINAL = figure("Original", (row) => row.total.originalBytes, format.bytes, "more");
const COMPRESSED = figure("Compressed", (row) => row.total.compressedBytes, format.bytes, "more");
const RATIO = figure("Ratio", (row) => ratioOf(row.total), format.ratio);
const LAST_REPORT = figure("Last report", (row) => row.lastReport, ago, "more");

const showJobs = createTable(
  "jobs",
  [
    text("Topic", (row) => row.job.topic, "name", ({ job, reasons }) =>
      withNote(
        link(addressOf(job), ...wrapping(job.topic)),
        roleOf(job) + (reasons.length > 0 ? `, without a dictionary: ${reasons.join(", ")}` : ""),
      ),
    ),
    text("Dictionary", (row) => row.dictionaryId ?? "none", "id more"),
    LAST_REPORT,
    RECORDS,
    ORIGINAL,
    RATIO,
    figure("Saved", (row) => savedOf(row.total), format.bytes),
    figure("Errors", (row) => row.total.errors, format.count),
  ],
  {
    whenCutShort: "those that have been silent longest are forgotten.",
    isChosen: (row) => jobQuery(row.job) === jobQuery(choice().job),
  },
);

const whenCutShort = "older ones are left out.";

const showDictionaries = createTable(
  "dictionaries",
  [
    text("Dictionary", (use) => use.coding.dictionaryId ?? "none", "id"),
    text("Topic", (use) => use.topic, "name", (use) => wrapping(use.topic)),
    figure("First used", (use) => use.firstUsed, format.time, "more"),
    figure("K", (use) => use.coding.bits, format.count, "more"),
    figure("Entries", (use) => use.coding.dictionaryEntries || null, format.count, "more"),
    RECORDS,
    ORIGINAL,
    COMPRESSED,
    RATIO,
  ],
  { whenEmpty: "No record has gone through.", whenCutShort },
);

const causeOf = ({ lastError }) =>
  lastError ? lastError.cause + (lastError.stopped ? ", stopped the app" : "") : "not reported";

const showErrors = createTable(
  "errors",
  [
    text("Topic", (report) => report.topic, "name", ({ topic, origin }) =>
      withNote(wrapping(topic), `${origin.operation.toLowerCase()}, ${origin.instance}`),
    ),
    figure("Time", (report) => report.windowEnd, format.time, "more"),
    figure("Errors", (report) => report.counts.errors, format.count),
    text("Last cause", causeOf, "wraps"),
    figure("Partition", (report) => report.partition, format.plain, "more"),
    figure("Offset", (report) => report.lastError?.offset, format.plain),
    text("Dead letters", (report) => report.lastError?.deadLetterTopic ?? "–", "name more"),
  ],
  { whenEmpty: "No errors.", whenCutShort },
);

const reasonsOf = ({ reasons }) =>
  reasons.map((reason) => (reason === "none" ? "in use" : `none: ${reason}`)).join(", ") || "–";

const showInstances = createTable(
  "instances",
  [
    text("Application", (row) => row.origin.applicationId, "name", ({ origin }) =>
      withNote(origin.applicationId, `${origin.source.toLowerCase()}, ${origin.instance}`),
    ),
    text("Dictionary", reasonsOf, "wraps"),
    LAST_REPORT,
    RECORDS,
    ORIGINAL,
    COMPRESSED,
    RATIO,
  ],
  { whenCutShort },
);

function titleOf({ dictionaries, dictionaryId }) {
  if (dictionaries === 0) return "Ratio without a dictionary";
  return dictionaries === 1 ? `Ratio with dictionary ${dictionaryId}` : "Ratio with the dictionaries in use";
}

function showTiles({ details, conclusion }) {
  const { total, inUse, errorCount, recordsPerSecond, firstReport, errors } = details;
  const saved = savedOf(total);
  const percent = total.originalBytes > 0 ? (100 * saved) / total.originalBytes : 0;
  const overall = inUse.total.records < total.records ? `; ${format.ratio(ratioOf(total))} on all` : "";
  const texts = {
    "ratio-title": titleOf(inUse),
    ratio: format.ratio(ratioOf(inUse.total)),
    "ratio-note": `on ${format.counted(inUse.total.records, "record")}${overall}`,
    saved: format.bytes(saved),
    "saved-note": `${percent.toFixed(1)}% of ${format.bytes(total.originalBytes)}`,
    records: format.count(total.records),
    "records-note": conclusion ? "" : `${format.count(recordsPerSecond)} a second now`,
    "errors-title": details.job ? "Errors" : "Errors in any topic",
    "error-count": format.count(errorCount),
    "errors-note": errorCount > 0 && errors.rows.length > 0 ? `last ${ago(errors.rows[0].windowEnd)}` : "",
    since: `Totals since ${format.time(firstReport)}.`,
  };
  Object.entries(texts).forEach(([id, value]) => setText(byId(id), value));
  byId("error-count").classList.toggle("bad", errorCount > 0);
}

function showMenu(jobs, shownJob) {
  const all = jobs.map((row) => row.job);
  const hasWriters = all.some((job) => job.operation === "COMPRESS");
  if (hasWriters || !shownJob) all.unshift(null);
  if (!all.some((job) => jobQuery(job) === jobQuery(shownJob))) all.push(shownJob);
  const select = byId("job");
  patch(select, ...all.map((job) => new Option(nameOf(job), jobQuery(job))));
  if (select.value !== jobQuery(shownJob)) select.value = jobQuery(shownJob);
  select.hidden = jobs.length === 0;
}

/** Says what the page's own app does, as long as none of its inputs has a report. */
function waitingApp({ app, jobs }) {
  const isOwn = ({ job }) => job.operation === app.operation && app.inputs.includes(job.topic);
  if (!app || jobs.rows.some(isOwn)) return "";
  const inputs = app.inputs.length > 3 ? `${app.inputs.length} topics` : app.inputs.join(", ");
  if (app.state === "RUNNING") return `The app is running, and waits for records on ${inputs}.`;
  return ["CREATED", "REBALANCING"].includes(app.state) ? "The app is starting." : "The app has stopped.";
}

function staleness({ feed, details, now, conclusion, troubles }) {
  if (feed.phase === "LOADING") return `${feed.message} The figures are not complete yet.`;
  if (feed.phase !== "LIVE") return feed.message + (details ? " These figures are stale." : "");
  if (!details?.stale || conclusion) return "";
  const silence = `No report for ${format.age(now - details.lastReport)}, so these figures are stale.`;
  const explained = troubles.some((trouble) => trouble.kind === "STOPPED");
  return explained ? silence : `${silence} The input is quiet, or its reporters have stopped.`;
}

function showText(id, value) {
  setText(byId(id), value);
  byId(id).hidden = value === "";
}

function showStatus(state, notes) {
  const stale = outage || staleness(state);
  showText("notice", [stale, ...notes].join(" ").trim());
  const inTrouble = state?.troubles.some((trouble) => trouble.current);
  let freshness = state?.details ? `Last report ${ago(state.details.lastReport)}` : "Waiting";
  if (state?.conclusion) freshness = "Done";
  setText(byId("freshness"), outage ? "Disconnected" : freshness);
  document.body.classList.toggle("stale", stale !== "");
  document.body.classList.toggle("in-trouble", Boolean(inTrouble));
}

/** Figures are drawn only from an answer to the very choice that the address holds. */
function draw() {
  const { job, range, notes } = choice();
  if (!answer) return showStatus(undefined, notes);
  const isCurrent = answer.query === query(jobQuery(job), range);
  const state = isCurrent ? answer.state : { ...answer.state, details: null };
  const { details, jobs } = state;
  const shownJob = details ? details.job : job;

  showStatus(state, notes);
  showText("conclusion", state.conclusion ?? "");
  showText("waiting", outage ? "" : waitingApp(state));
  showTroubles(state.troubles, state.now, addressOf);
  showMenu(jobs.rows, shownJob);
  showText("view", shownJob ? nameOf(shownJob) : "");
  let absence = "";
  if (!isCurrent) absence = outage ? "No figures, until the server answers again." : "Loading…";
  else if (job && !details) absence = `${state.metricsTopic} holds no report on this.`;
  showText("absence", absence);
  for (const button of byId("ranges").children) button.ariaPressed = button.value === range;
  document.querySelectorAll(".metrics-topic").forEach((span) => setText(span, state.metricsTopic));
  byId("empty").hidden = jobs.rows.length > 0 || state.app !== null;
  byId("all-jobs").hidden = jobs.rows.length === 0;
  document.querySelectorAll(".details").forEach((part) => (part.hidden = details === null));
  showJobs(jobs);
  if (details === null) return;
  showTiles(state);
  showDictionaries(details.dictionaries);
  showErrors(details.errors);
  showInstances(details.instances);
  updateCharts ??= createCharts(byId("ratio-chart"), byId("throughput-chart"));
  updateCharts(details);
}

async function refresh() {
  const request = ++latestRequest;
  const { job, range } = choice();
  const asked = query(jobQuery(job), range);
  let state;
  let problem = "";
  try {
    const signal = AbortSignal.timeout(TIMEOUT_MILLIS);
    const response = await fetch(`page/state.json?${asked}`, { signal });
    if (response.ok) state = await response.json();
    else problem = `The server answered with status ${response.status}: ${await response.text()}`;
  } catch {
    problem = "The server of this page does not answer, so what it shows is stale.";
  }
  if (request !== latestRequest) return;
  outage = problem;
  if (state) answer = { query: asked, state };
  draw();
}

async function poll() {
  try {
    await refresh();
  } finally {
    setTimeout(poll, POLL_MILLIS);
  }
}

byId("job").addEventListener("change", ({ target }) => {
  location.hash = query(target.value, choice().range);
});
byId("ranges").addEventListener("click", ({ target }) => {
  if (target.value) location.hash = query(jobQuery(choice().job), target.value);
});
byId("jobs").addEventListener("click", ({ target }) => target.closest("a") && scrollTo(0, 0));
addEventListener("hashchange", () => {
  draw();
  refresh();
});
poll();
