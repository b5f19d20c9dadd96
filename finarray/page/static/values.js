// Reads the text of one field: a number, a list, a table or {braces}. Gives each bare number its
// unit, and says so if the text can be read in two ways.
//
// A number's "slot" is the dotted key that it belongs to, or key#0 and key#1 for a table's columns.

const NUMBER = /^[-+]?(\d[\d.,_]*|[.,]\d+)(e[-+]?\d+)?/i;
const FRACTION = /^(\d+[\s-]*)?(\d+\s*[/⁄]\s*\d+|[¼-¾⅐-⅞])/;
const CURRENCY = /^([$€£¥₹]|[A-Z]{3})\s*|\s*([$€£¥₹]|[A-Z]{3})(?=\s*(\/|per\b|$))/g;
const QUOTED = /"(?:[^"\\]|\\.)*"|'(?:[^']|'')*'/y;
const PLAIN = /(?:[^[\]{},]|(?<=\d),(?=\d))+/y; // a comma between digits is judged later
const KEY = /("(?:[^"\\]|\\.)*"|'[^']*'|[^[\]{},:]+)\s*:/y;
const DEEPEST = 20;

class Unclear extends Error {}

// Return the items of a list without its outer brackets. Each is { text, quote }, { items }, or
// { items, braces } whose items have a name.
export function parse(text) {
  let at = 0;
  const take = (pattern) => {
    while (/\s/.test(text[at] ?? "")) at += 1;
    pattern.lastIndex = at;
    const found = pattern.exec(text);
    if (found) at = pattern.lastIndex;
    return found;
  };
  const need = (pattern, cause = "a bracket, a comma or a colon is missing or out of place") => {
    const found = take(pattern);
    if (!found) throw new Unclear(cause);
    return found;
  };
  function value(depth) {
    if (depth > DEEPEST) throw new Unclear(`is nested more than ${DEEPEST} levels deep`);
    if (take(/\[/y)) return { items: itemsUntil(/\]/y, depth + 1) };
    if (take(/\{/y)) return { items: itemsUntil(/\}/y, depth + 1, true), braces: true };
    const quoted = take(QUOTED)?.[0];
    if (quoted) return { text: quoted.slice(1, -1), quote: quoted[0] };
    return { text: need(PLAIN, "a value or a closing bracket is missing")[0].trim() };
  }
  function itemsUntil(end, depth, named) {
    const items = [];
    while (!take(end)) {
      if (take(/,/y)) throw new Unclear("a value is missing before a comma");
      const name = named && need(KEY)[1].trim();
      items.push({ name, ...value(depth) });
      if (take(/,/y)) continue;
      need(end);
      break;
    }
    return items;
  }
  return itemsUntil(/$/y, 0);
}

export function written({ name, text, quote = "", items, braces }) {
  const inner = items?.map(written).join(", ");
  const value = !items ? quote + text + quote : braces ? `{${inner}}` : `[${inner}]`;
  return name ? `${name}: ${value}` : value;
}

// Return { number, unit } of a text that begins with a number. The unit is "" if it is bare.
function quantity(text, slot = "") {
  const plain = slot.startsWith("optimize.prices.") ? text.replace(CURRENCY, "") : text;
  const number = (FRACTION.exec(plain) ?? NUMBER.exec(plain))?.[0];
  return number && { number, unit: plain.slice(number.length).trim() };
}

// Zero is the same in any unit, but for a temperature's.
const needsUnit = ({ number, unit }, usual = "") => !unit && (Number(number) !== 0 || usual.includes("°"));

// Decide what each comma between digits in a list stands for. It separates values only where
// there is no other comma, as in 10,15,20 or a table's row [0,250]. It is part of a number only
// where every number has its own unit, as in "1,5 cm, 2 cm".
function separated(items, isRow) {
  const numbers = items.map((item) => !item.items && !item.quote && quantity(item.text));
  const doubtful = numbers.find((each) => each && each.number.includes(","));
  if (!doubtful) return items;
  if (items.length === 1) {
    const mayBeOne = /^[-+]?(\d+|\d{1,3}(\.\d{3})+),\d+$|,\d{3}(?!\d)/.test(doubtful.number);
    if (isRow || !mayBeOne) return items[0].text.split(",").map((text) => ({ text }));
  } else if (!numbers.some((each) => each && needsUnit(each))) {
    return items;
  }
  const several = doubtful.number.split(",").length > 2 ? "several" : "two";
  throw new Unclear(
    `${doubtful.number} could be one number or ${several}. Put a space after each comma that ` +
      "separates values, and write each number without commas",
  );
}

export const folded = (name) => name.replace(/^["']|["']$/g, "").trim().toLowerCase().replace(/[\s-]+/g, "_");

// Under these keys stand the user's own names, or other keys. Each is read as the key beside it is.
const READ_AS = [
  [/^geometry\.materials\.[^.]+/, "material"],
  [/^(operating_points\.[^.]+|tolerances)\./, ""],
  [/^sources\.[^.]+(?=\.)/, "sources"],
  [/^((optimize\.limits\.)?probes)\..*/, "$1"],
];

// Return the single values within a node, each with its slot. A sweep lists values of its key.
function leavesOf(node, key, places = [], isSweep = false) {
  if (!node.items) {
    if (key.startsWith("tolerances.") && /%|per ?cent/i.test(node.text)) return [];
    const slot = READ_AS.reduce((text, [pattern, instead]) => text.replace(pattern, instead), key);
    return [{ node, slot: places.length === 2 && slot !== "probes" ? `${slot}#${places[1]}` : slot }];
  }
  if (node.braces) {
    const within = (name) => (["operating_points", "sources"].includes(key) ? folded(name).replaceAll(".", "_") : folded(name));
    return node.items.flatMap((item) =>
      key === "sweep" ? leavesOf(item, folded(item.name), [], true) : leavesOf(item, `${key}.${within(item.name)}`),
    );
  }
  node.items = separated(node.items, places.length > 0);
  return node.items.flatMap((item, place) => leavesOf(item, key, isSweep ? [] : [...places, place]));
}

const squeezed = (unit) => unit.normalize("NFKC").toLowerCase().replace(/[\s^°.()]/g, "");
export const sameUnit = (one, other) => squeezed(one) === squeezed(other);

// Return a text in braces with a line for each entry. Any other is returned as it is.
export function asLines(text) {
  try {
    const [{ items, braces }, ...more] = parse(text);
    return braces && !more.length ? items.map(written).join("\n") : text;
  } catch {
    return text;
  }
}

// Return entries that are typed one on each line as one text in braces. A list is left as it is.
export function inBraces(text) {
  const lines = text.split("\n").map((line) => line.trim().replace(/,$/, "")).filter(Boolean);
  if (!text.includes(":") || text.trim().startsWith("{")) return text.replace(/\s*\n\s*/g, " ");
  return `{${lines.map((line) => line.replace(/:$/, ": {}")).join(", ")}}`;
}

function rootOf(text, { key, takesList, isSweep }) {
  const isList = isSweep || /^[[{]/.test(text) || (takesList && /.,/.test(text));
  if (!isList || /(^|\.)(name|file)$/.test(key) && !isSweep) return { text };
  const items = parse(text);
  const alone = items.length === 1 && (!isSweep || (items[0].items && !items[0].braces));
  return alone ? items[0] : { items };
}

/**
 * Read a field's text.
 *
 * `how` has the field's dotted `key`, and `unitOf(slot)`, the unit of a bare number there. With
 * `byLines` entries by name may stand one on each line, without braces. With
 * `takesList` a list needs no brackets. With `isSweep` the text lists values for the key, and is
 * returned without outer brackets. With `fromFile` a bare number may stand among other units. With
 * `bare` the text is returned the other way round: without the units that need not be typed.
 *
 * Returns `text`, with a unit on every number; `assumed`, by slot, the unit that bare numbers were
 * given; and `stated`, by slot, the unit that all of its numbers were typed with. If the text is
 * ambiguous, it is returned as it was, with the `fault`.
 */
export function readValue(text, how) {
  const assumed = {}, stated = {};
  if (how.byLines) text = inBraces(text);
  try {
    const root = rootOf(text.trim(), how);
    const bySlot = new Map();
    for (const { node, slot } of leavesOf(root, how.key, [], how.isSweep)) {
      const found = how.unitOf(slot) && quantity(node.text, slot);
      if (found) (bySlot.get(slot) ?? bySlot.set(slot, []).get(slot)).push({ node, ...found });
    }
    for (const [slot, numbers] of bySlot) {
      const unit = how.unitOf(slot);
      const bare = numbers.filter((each) => !each.unit);
      const lacking = bare.find((each) => needsUnit(each, unit));
      const other = numbers.find((each) => each.unit && !sameUnit(each.unit, unit));
      if (lacking && other && !how.fromFile) {
        throw new Unclear(`${lacking.number} has no unit, but ${other.node.text} has. Give each number its unit`);
      }
      if (!bare.length && numbers.every((each) => sameUnit(each.unit, numbers[0].unit))) stated[slot] = numbers[0].unit;
      if (how.bare) {
        if (!other && !/^optimize\.prices|^tolerances/.test(how.key)) for (const { node, number } of numbers) [node.text, assumed[slot]] = [number, unit];
        continue;
      }
      for (const { node, number } of bare) {
        if (FRACTION.test(number) && /^m?m$/.test(unit)) continue; // the server asks whether it is inches
        node.text += ` ${(assumed[slot] = unit)}`;
      }
    }
    if (how.isSweep) return { text: root.items.map(written).join(", "), assumed, stated };
    return { text: Object.keys(assumed).length ? written(root) : text, assumed, stated };
  } catch (error) {
    if (!(error instanceof Unclear)) throw error;
    return { text, assumed: {}, stated: {}, fault: error.message };
  }
}
