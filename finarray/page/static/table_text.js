// Between the text of a table's field, such as {Q1: {power: 25 W}}, and the entries of its table.
//
// An entry is { name, cells }, whose cells are texts by path, such as "power" or "size.0". The rows
// of a curve have no name, and their paths are "0", "1" and so on.

import { folded, inBraces, parse, written } from "./values.js";

const PLAIN = /^[-+.]?[\p{L}\p{N}][^[\]{},:#"'\\]*$/u;

const asScalar = (text) => (PLAIN.test(text) && !/^null$/i.test(text) ? text : JSON.stringify(text));

function unquoted(text) {
  if (text.startsWith('"')) return JSON.parse(text);
  return text.startsWith("'") ? text.slice(1, -1).replaceAll("''", "'") : text;
}

// Return a node's single values by path. With `keepLists`, a list stays whole in one cell.
function cellsOf(node, keepLists, path = []) {
  if (!node.items) return { [path.join(".")]: unquoted(written({ ...node, name: "" })) };
  if (keepLists && !node.braces) return { [path.join(".")]: written({ ...node, name: "" }) };
  const steps = node.items.map((item, place) => [item, node.braces ? folded(item.name) : place]);
  return Object.assign({}, ...steps.map(([item, step]) => cellsOf(item, keepLists, [...path, step])));
}

// Return the entries in a field's text, or nothing if a table of this layout could not show them all.
export function entriesOf(text, layout) {
  if (!text.trim()) return [];
  let entries;
  try {
    const [root, ...more] = parse(layout.kind === "rows" ? text : inBraces(text));
    if (more.length || !root.items || (layout.kind === "rows" && root.braces)) return;
    const keepLists = layout.kind === "points";
    entries = root.items.map((item) => ({ name: unquoted(item.name || ""), cells: cellsOf(item, keepLists) }));
  } catch {
    return;
  }
  const known = Object.keys(layout.properties ?? layout.columns ?? {});
  const fits = ({ cells }) => layout.kind === "points" || Object.keys(cells).every((path) => known.includes(path));
  return entries.every(fits) ? entries : undefined;
}

const asValue = (text) => (/^[[{]/.test(text) ? text : asScalar(text));

// Return the cells whose paths begin with `above` as a list. A blank one before the last is `blank`.
function listOf(cells, above, blank, length = 0) {
  const places = Object.keys(cells).map((path) => (path.startsWith(above) ? Number(path.slice(above.length)) + 1 : 0));
  const texts = Array.from({ length: Math.max(length, ...places) }, (_, place) => cells[above + place] ?? blank);
  return `[${texts.map(asScalar).join(", ")}]`;
}

function valueOf(cells, { kind, properties }) {
  if (kind === "tolerances") return asValue(cells[""]);
  if (kind === "rows" || "0" in (properties ?? {})) return listOf(cells, "", "");
  const keys = [...new Set(Object.keys(cells).map((path) => (kind === "named" ? path.split(".")[0] : path)))];
  const of = (key) => (key in cells ? asValue(cells[key]) : listOf(cells, `${key}.`, key === "at" ? "0" : "", 2));
  return `{${keys.map((key) => `${asScalar(key)}: ${of(key)}`).join(", ")}}`;
}

// Return the field's text for these entries, whose cells have their units and are not blank.
export function textOf(entries, layout) {
  const used = entries.filter(({ name, cells }) => Object.keys(cells).length || (name && layout.kind === "points"));
  if (!used.length) return "";
  if (layout.kind === "rows" || ("0" in (layout.properties ?? {}) && used.every(({ name }) => !name))) {
    return `[${used.map(({ cells }) => valueOf(cells, layout)).join(", ")}]`;
  }
  const nameOf = ({ name }, place) => asScalar(name || `${layout.entry} ${place + 1}`);
  return `{${used.map((entry, place) => `${nameOf(entry, place)}: ${valueOf(entry.cells, layout)}`).join(", ")}}`;
}
