// Stopped apps, writers without their dictionary, and errors, each with where to look.

import * as format from "./format.js";
import { byId, element, link, patch } from "./tables.js";

const SHOWN_AT_FIRST = 4;
const CHECK = "kafka-lzw dictionary check";

const code = (text) => element("code", "", text);

const ADVICE = new Map([
  ["forbidden", () => ["Its login lacks a right. Run ", code(CHECK), " with that login."]],
  ["unreachable", () => ["The dictionary topic does not answer, or lacks its dictionary. Run ", code(CHECK), "."]],
  ["unsafe-topic", () => ["The dictionary topic could lose dictionaries. Run ", code(CHECK), "."]],
  ["memory", () => ["Give it more heap, or run ", code("kafka-lzw train --publish"), "."]],
]);

function place({ partition, offset }) {
  if (partition == null) return "";
  return offset == null ? ` in partition ${partition}` : ` at offset ${offset} of partition ${partition}`;
}

/** Each gives the headline's words before the topic, the rest of the line, and where to look. */
const KINDS = {
  STOPPED: (trouble, log) => [
    "The app stopped on ",
    `: ${trouble.cause}${place(trouble)}.`,
    [`It has reported no work since. The last line of ${log} says what to do.`],
  ],
  NO_DICTIONARY: (trouble, log) => [
    `${format.counted(trouble.count, "writer")} without a dictionary on `,
    `: ${trouble.cause}.`,
    [...(ADVICE.get(trouble.cause)?.() ?? []), ` See ${log}.`],
  ],
  ERRORS: (trouble, log) => [
    `${format.counted(trouble.count, "error")} in ${trouble.job.operation.toLowerCase()}ing `,
    `. The last: ${trouble.cause ?? "cause not reported"}${place(trouble)}.`,
    trouble.deadLetterTopic == null
      ? [`See ${log}.`]
      : ["The record is in ", code(trouble.deadLetterTopic), "."],
  ],
};

let showsAll = false;
let redraw = () => {};

export function showTroubles(troubles, now, addressOf) {
  redraw = () => showTroubles(troubles, now, addressOf);
  const shown = showsAll ? troubles : troubles.slice(0, SHOWN_AT_FIRST);
  const items = shown.map((trouble) => {
    const { applicationId, instance } = trouble.origin;
    const log = `the log of ${applicationId} (${instance})`;
    const [before, after, advice] = KINDS[trouble.kind](trouble, log);
    return element(
      "li",
      trouble.current ? "" : "past",
      element("strong", "", before, link(addressOf(trouble.job), trouble.job.topic), after),
      " ",
      ...advice,
      " ",
      element("span", "age", `${format.age(now - trouble.time)} ago`),
    );
  });
  if (shown.length < troubles.length) {
    items.push(element("li", "past", element("button", "", `Show all ${troubles.length}`)));
  }
  patch(byId("troubles"), ...items);
  byId("troubles").hidden = troubles.length === 0;
}

byId("troubles").addEventListener("click", ({ target }) => {
  if (target.matches("button")) {
    showsAll = true;
    redraw();
  }
});
