// The two charts over time, with each change of dictionary marked.

import uPlot from "./uplot.js";
import * as format from "./format.js";

const HEIGHT = 240;

// Steps between ticks whose labels need no rounding: 0.1, 0.2, 0.5, 1, 2, 5 and so on.
const ROUND_STEPS = Array.from({ length: 20 }, (_, power) =>
  [1, 2, 5].map((digit) => Number(`${digit}e${power - 1}`)),
).flat();

// Read at each draw, so that the charts follow the light or dark theme.
const color = (name, alpha = "") => () => {
  const hex = getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
  return hex + alpha;
};

// A line has gaps where nothing went through, and would not show a point between two gaps.
const isGap = (values, at) => at < 0 || at >= values.length || values[at] === null;
const lonePoints = (plot, line) =>
  plot.data[line].flatMap((value, at, values) =>
    value != null && isGap(values, at - 1) && isGap(values, at + 1) ? [at] : [],
  );

// Uneven traffic would tear a line to pieces. uPlot draws across undefined, and stops at null.
const BRIDGED_POINTS = 3;

function bridged(values) {
  const result = [...values];
  let last = -1;
  values.forEach((value, at) => {
    if (value === null) return;
    if (last >= 0 && at - last - 1 <= BRIDGED_POINTS) result.fill(undefined, last + 1, at);
    last = at;
  });
  return result;
}

const series = (label, colorName, formatValue) => ({
  label,
  stroke: color(colorName),
  fill: color(colorName, "22"),
  width: 2,
  points: { show: false, size: 7, fill: color(colorName), filter: lonePoints },
  value: (_, value) => formatValue(value),
});

const axis = (options) => ({
  stroke: color("muted"),
  grid: { stroke: color("line"), width: 1 },
  ticks: { show: false },
  font: "12px system-ui, sans-serif",
  ...options,
});

const clockTime = (millis, withSeconds) =>
  new Date(millis).toLocaleTimeString(undefined, {
    hourCycle: "h23",
    timeStyle: withSeconds ? "medium" : "short",
  });

const day = (millis) =>
  new Date(millis).toLocaleDateString(undefined, { month: "short", day: "numeric" });

// The first tick of each day has the date under its time.
function timeLabels(plot, ticks, axisIndex, space, step) {
  return ticks.map((millis, at) => {
    if (step >= 86_400_000) return day(millis);
    const startsADay = at === 0 || day(ticks[at - 1]) !== day(millis);
    return clockTime(millis, step < 60_000) + (startsADay ? `\n${day(millis)}` : "");
  });
}

const widthOfLabels = (plot, labels) =>
  16 + 7 * Math.max(4, ...(labels ?? []).map((label) => label.length));

function drawChanges(plot, changes) {
  const { ctx, bbox } = plot;
  const scale = uPlot.pxRatio;
  ctx.save();
  ctx.strokeStyle = ctx.fillStyle = color("mark")();
  ctx.lineWidth = scale;
  ctx.setLineDash([4 * scale, 3 * scale]);
  ctx.font = `${11 * scale}px ui-monospace, monospace`;
  ctx.textAlign = "right";
  ctx.textBaseline = "bottom";
  // The newest change comes first. An older label is left out where it would touch a newer one.
  let freeUpTo = ctx.canvas.width;
  for (const change of changes) {
    if (change.time < plot.scales.x.min) continue;
    const x = Math.floor(plot.valToPos(change.time, "x", true)) + 0.5;
    ctx.beginPath();
    ctx.moveTo(x, bbox.top);
    ctx.lineTo(x, bbox.top + bbox.height);
    ctx.stroke();
    const label = (change.dictionaryId ?? "none").slice(0, 8);
    const width = ctx.measureText(label).width;
    const right = Math.min(x + width / 2, ctx.canvas.width);
    if (right <= freeUpTo) {
      ctx.fillText(label, right, bbox.top - 2 * scale);
      freeUpTo = right - width - 4 * scale;
    }
  }
  ctx.restore();
}

/** Draws a chart in the element, and returns the function that gives it new data. */
function createChart(element, lines, steps, formatTick) {
  let changes = [];
  const plot = new uPlot(
    {
      width: element.clientWidth,
      height: HEIGHT,
      ms: 1,
      padding: [20, 24, 0, 0],
      cursor: { y: false, drag: { x: false }, sync: { key: "time" } },
      scales: {
        // A change can lie within the last point's bucket, and so past that point.
        x: {
          range: (_, first, last) => [first, Math.max(last, first + 10_000, changes[0]?.time ?? 0)],
        },
        y: { range: (_, lowest, highest) => uPlot.rangeNum(0, highest || 1, 0.1, true) },
      },
      axes: [
        axis({ space: 90, size: 44, gap: 8, values: timeLabels }),
        axis({ incrs: steps, size: widthOfLabels, values: (_, ticks) => ticks.map(formatTick) }),
      ],
      series: [
        { label: "Time", value: (_, millis) => (millis ? `${day(millis)}, ${clockTime(millis, true)}` : "") },
        ...Object.values(lines),
      ],
      hooks: { draw: [(drawn) => drawChanges(drawn, changes)] },
    },
    null,
    element,
  );
  new ResizeObserver(() => plot.setSize({ width: element.clientWidth, height: HEIGHT })).observe(
    element,
  );
  return (details) => {
    changes = details.changes;
    const fields = ["time", ...Object.keys(lines)];
    plot.setData(fields.map((field) => bridged(details.chart.map((point) => point[field]))));
  };
}

/** Draws both charts, and returns the function that gives them new data. */
export function createCharts(ratioElement, throughputElement) {
  const charts = [
    createChart(
      ratioElement,
      { ratio: series("Ratio", "accent", format.ratio) },
      ROUND_STEPS,
      (n) => `${n}×`,
    ),
    createChart(
      throughputElement,
      {
        originalPerSecond: series("Original", "original", format.bytesPerSecond),
        compressedPerSecond: series("Compressed", "accent", format.bytesPerSecond),
      },
      ROUND_STEPS.filter((step) => step >= 1),
      (rate) => format.bytesPerSecond(rate).replace(".0 ", " "),
    ),
  ];
  return (details) => charts.forEach((update) => update(details));
}
