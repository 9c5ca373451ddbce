// Elements and tables. Anyone can write to the metrics topic, so its strings reach the page only as
// text nodes, never as markup.

import * as format from "./format.js";

const ROWS_AT_FIRST = 25;

export const byId = (id) => document.getElementById(id);

// Text that is written again loses the user's selection, and is read out again.
export function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

export function element(tag, className, ...children) {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

/** A name that wraps after its dots and underscores, before it wraps within a word. */
export const wrapping = (name) =>
  name.split(/(?<=[._])/).flatMap((part, at) => (at === 0 ? [part] : [element("wbr", ""), part]));

export function link(href, ...children) {
  return Object.assign(element("a", "", ...children), { href });
}

/** Makes the parent's children like these, and keeps what it can, with its focus and its click. */
export function patch(parent, ...children) {
  children.forEach((child, index) => {
    const old = parent.childNodes[index];
    if (!old) parent.append(child);
    else if (!old.cloneNode().isEqualNode(child.cloneNode())) old.replaceWith(child);
    else if (!old.isEqualNode(child)) patch(old, ...child.childNodes);
  });
  while (parent.childNodes.length > children.length) parent.lastChild.remove();
}

const collator = new Intl.Collator("en", { numeric: true });
const compare = (a, b) =>
  typeof a === "string" ? collator.compare(a, b) : (a ?? -Infinity) - (b ?? -Infinity) || 0;

/** A column of text. `style` is a CSS class: "more" is left out on a narrow screen. */
export const text = (heading, value, style = "", cell = value) => ({ heading, value, style, cell });

/** A column of figures, which sorts with the largest first. */
export const figure = (heading, value, formatValue, style = "") => ({
  heading,
  value,
  style: `number ${style}`,
  cell: (row) => formatValue(value(row)),
  descending: true,
});

/**
 * Makes the element a table that sorts by a click on a heading, and returns the function that gives
 * it rows. A click on a row follows the row's link, if it has one.
 */
export function createTable(id, columns, { whenEmpty = "", whenCutShort, isChosen = () => false }) {
  let data = { rows: [], cutShort: false };
  let sortedBy;
  let descending = false;
  let showsAll = false;

  function heading(column, index) {
    const button = element("button", "", column.heading);
    button.value = index;
    const cell = element("th", column.style, button);
    if (column === sortedBy) cell.ariaSort = descending ? "descending" : "ascending";
    return cell;
  }

  function line(row) {
    const cells = columns.map((column) => element("td", column.style, ...[column.cell(row)].flat(2)));
    return element("tr", isChosen(row) ? "chosen" : "", ...cells);
  }

  function footer(shown) {
    const { length } = data.rows;
    const rows = `${format.counted(length, "row")}.`;
    const more = shown < length;
    return element(
      "p",
      "",
      more ? `${shown} of ${rows} ` : `${rows} `,
      data.cutShort ? `Cut short: ${whenCutShort} ` : "",
      more ? element("button", "show-all", "Show all") : "",
    );
  }

  function draw() {
    if (data.rows.length === 0) return patch(byId(id), element("p", "", whenEmpty));
    const sign = descending ? -1 : 1;
    const rows = [...data.rows];
    if (sortedBy) rows.sort((a, b) => sign * compare(sortedBy.value(a), sortedBy.value(b)));
    const shown = showsAll ? rows : rows.slice(0, ROWS_AT_FIRST);
    const head = element("thead", "", element("tr", "", ...columns.map(heading)));
    const table = element("table", "", head, element("tbody", "", ...shown.map(line)));
    patch(byId(id), element("div", "scrolls", table), footer(shown.length));
  }

  byId(id).addEventListener("click", ({ target }) => {
    if (target.matches(".show-all")) {
      showsAll = true;
      draw();
    } else if (target.matches("th button")) {
      const column = columns[target.value];
      descending = column === sortedBy ? !descending : Boolean(column.descending);
      sortedBy = column;
      draw();
      byId(id).querySelector("[aria-sort] button").focus();
    } else if (!target.closest("a") && getSelection().isCollapsed) {
      target.closest("tr")?.querySelector("a")?.click();
    }
  });

  return (newData) => {
    data = newData;
    draw();
  };
}
