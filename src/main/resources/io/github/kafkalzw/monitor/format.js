// Figures as people read them. Each function gives a dash for a missing value.

const orDash = (format) => (value) => (value == null ? "–" : format(value));

const BYTE_UNITS = ["kB", "MB", "GB", "TB", "PB", "EB"];

export const bytes = orDash((value) => {
  if (Math.abs(value) < 999.5) return `${Math.round(value)} B`;
  let scaled = value / 1000;
  let unit = 0;
  while (Math.abs(scaled) >= 999.95 && unit < BYTE_UNITS.length - 1) {
    scaled /= 1000;
    unit++;
  }
  return `${scaled.toFixed(1)} ${BYTE_UNITS[unit]}`;
});

export const bytesPerSecond = orDash((value) => `${bytes(value)}/s`);

export const count = orDash((value) =>
  value.toLocaleString("en", { maximumFractionDigits: value < 10 ? 1 : 0 }),
);

export const counted = (value, word) => `${count(value)} ${word}${value === 1 ? "" : "s"}`;

export const plain = orDash(String);

export const ratio = orDash((value) => `${value.toFixed(2)}×`);

export const time = orDash((millis) =>
  new Date(millis).toLocaleString(undefined, {
    dateStyle: "medium",
    timeStyle: "medium",
    hourCycle: "h23",
  }),
);

export function age(millis) {
  const seconds = Math.max(0, Math.round(millis / 1000));
  if (seconds < 120) return `${seconds} s`;
  if (seconds < 7200) return `${Math.round(seconds / 60)} min`;
  if (seconds < 172800) return `${Math.round(seconds / 3600)} h`;
  return `${Math.round(seconds / 86400)} days`;
}
