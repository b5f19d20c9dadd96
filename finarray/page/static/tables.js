// Curves, devices, probes, operating points and tolerances as small tables. tables.py has their layouts.
//
// The field's own text stays the truth: each edit of a cell writes it anew. A text that the table
// could not show, as from a faulty file, is shown as text.

import { all, control, make, one } from "./fields.js";
import { conditionKeys, labelOf, sizeKeys } from "./labels.js";
import { pastedRows } from "./pasting.js";
import { hand } from "./server.js";
import { entriesOf, textOf } from "./table_text.js";
import { systemNow, usualUnit, withUsualUnits, withoutUsualUnits } from "./units.js";
import { folded } from "./values.js";

const LAYOUTS = JSON.parse(one("#tables").textContent);
const MOST_ROWS = 60; // of a curve. A longer one is only summed up, since nobody would edit it here.
const MOST_ENTRIES = 100;
const WEIGHT = "Weight in the objective";
const states = new Map(); // by key: { entries, paths }, where the paths are the operating points' inputs

const boxOf = (key) => one(`[data-table="${key}"]`);
const blank = () => ({ name: "", cells: {} });
const button = (label, onclick, ariaLabel = null) => make("button", { type: "button", onclick, ariaLabel }, label);

// Return the key whose unit a cell's bare number has.
function slotOf(key, entry, path) {
  const { kind } = LAYOUTS[key];
  if (kind === "rows") return `${key}#${path}`;
  const own = kind === "tolerances" ? entry.name : kind === "points" ? path : key === "sources" ? `sources.${path}` : key;
  return own.replace(/\.\d$/, "").replace(/^sources\..+\./, "sources.");
}

// Return the heads of a table's cells, by path.
function headsOf(key) {
  const { columns, properties } = LAYOUTS[key];
  const name = (path) => (path === "weight" ? WEIGHT : labelOf(path));
  return Object.entries(properties ?? columns ?? Object.fromEntries(states.get(key).paths.map((path) => [path, name(path)])));
}

function store(key) {
  const withUnit = (entry, path, text) => (text.includes("%") ? text : withUsualUnits(slotOf(key, entry, path), text));
  const entries = states.get(key).entries.map((entry) => {
    const typed = Object.entries(entry.cells).filter(([, text]) => text.trim());
    return { name: entry.name.trim(), cells: Object.fromEntries(typed.map(([path, text]) => [path, withUnit(entry, path, text.trim())])) };
  });
  const whole = entries.filter(({ name }) => name || LAYOUTS[key].kind !== "tolerances");
  control(key).value = textOf(whole, LAYOUTS[key]);
  control(key).dispatchEvent(new Event("input", { bubbles: true }));
}

// Change a table's entries, draw it again, and put the focus on the control that has this label.
function change(key, edit, focus) {
  edit(states.get(key));
  draw(key);
  store(key);
  const controls = all("input:not([hidden]), select, button", boxOf(key));
  (controls.find((each) => each.ariaLabel === focus) ?? controls.at(-1)).focus();
}

// Return a list of inputs to choose from, which is made anew whenever it is opened.
function chooser(ariaLabel, value, keys, onchange) {
  const select = make("select", { ariaLabel, oninput: (event) => event.stopPropagation(), onchange: () => onchange(select.value) });
  select.onfocus = () => {
    const offered = [...new Set([...(value ? [value] : []), ...keys()])];
    const options = offered.map((key) => new Option(key === "weight" ? WEIGHT : labelOf(key), key, false, key === value));
    select.replaceChildren(...(value ? [] : [new Option(`${ariaLabel}…`, "")]), ...options);
  };
  select.onfocus();
  return select;
}

function textBox(key, ariaLabel, value, keep) {
  const input = make("input", { ariaLabel, value, spellcheck: false });
  input.oninput = (event) => (event.stopPropagation(), keep(input.value), store(key));
  return input;
}

// Make the tolerances and the operating points follow a device to its new name. Without one, drop them.
function followDevice(was, now) {
  const moved = (key) => {
    const [, device, own] = /^sources\.(.+)\.(\w+)$/.exec(key) ?? [];
    return !device || folded(device) !== folded(was) ? key : now && `sources.${now}.${own}`;
  };
  const follow = {
    tolerances: (state) => (state.entries = state.entries.map((entry) => ({ ...entry, name: moved(entry.name) })).filter(({ name }) => name !== undefined)),
    operating_points: (state) => {
      state.paths = state.paths.map(moved).filter(Boolean);
      for (const entry of state.entries) entry.cells = Object.fromEntries(Object.entries(entry.cells).map(([path, text]) => [moved(path), text]).filter(([path]) => path));
    },
  };
  for (const [key, edit] of Object.entries(follow)) {
    if (boxOf(key).hidden || !states.get(key)?.entries.length) continue;
    edit(states.get(key));
    draw(key);
    store(key);
  }
}

// Return the controls of one entry: its name, its cells, and the button that removes it.
function controlsOf(key, entry, place) {
  const { kind, entry: noun = "row" } = LAYOUTS[key];
  const of = `of ${noun} ${place + 1}`;
  const cells = headsOf(key).map(([path, head]) => textBox(key, `${head} ${of}`, entry.cells[path] ?? "", (text) => (entry.cells[path] = text)));
  let known = entry.name.trim() || `${noun} ${place + 1}`; // the name by which the other tables know it
  const callIt = (name) => key === "sources" && (followDevice(known, name), (known = name));
  const remove = button("×", () => (change(key, ({ entries }) => entries.splice(place, 1)), callIt()), `Remove ${noun} ${place + 1}`);
  if (kind === "rows") {
    cells.forEach((cell, column) => (cell.onpaste = (event) => paste(key, event, place, column)));
    return [...cells, remove];
  }
  if (kind !== "tolerances") {
    const name = textBox(key, `Name ${of}`, entry.name, (text) => (entry.name = text));
    name.onchange = () => callIt(entry.name.trim() || `${noun} ${place + 1}`);
    return [name, ...cells, remove];
  }
  const unit = usualUnit(slotOf(key, entry, ""));
  const pick = (name) => Object.assign(entry, { name, cells: entry.name ? {} : entry.cells }); // the amount was another input's
  const input = chooser(`Input ${of}`, entry.name, sizeKeys, (name) => change(key, () => pick(name), `Input ${of}`));
  return [input, make("span", { className: "typed" }, cells[0], make("small", {}, unit ? `${unit} or %` : "%")), remove];
}

function gridOf(key) {
  const { kind, sideways } = LAYOUTS[key];
  const withUnit = ([path, head]) => [head, ...(kind === "tolerances" ? [] : [" ", make("small", {}, usualUnit(slotOf(key, null, path)))])];
  const names = kind === "rows" ? [] : [[kind === "tolerances" ? "Input" : "Name"]];
  const heads = [...names, ...headsOf(key).map(withUnit), []].map((parts) => make("th", {}, ...parts));
  const lines = [heads, ...states.get(key).entries.map((entry, place) => controlsOf(key, entry, place).map((each) => make("td", {}, each)))];
  const rows = sideways ? heads.map((_, place) => lines.map((line) => line[place])) : lines;
  return make("div", { className: "wide" }, make("table", { className: sideways ? "sideways" : "" }, ...rows.map((row) => make("tr", {}, ...row))));
}

function draw(key) {
  const { kind, entry: noun = "row", columns } = LAYOUTS[key];
  const { entries, paths } = states.get(key);
  const first = `${kind === "rows" ? columns[0] : kind === "tolerances" ? "Input" : "Name"} of ${noun} ${entries.length + 1}`;
  const isLong = kind === "rows" && entries.length > MOST_ROWS;
  const actions = [];
  if (entries.length < (kind === "rows" ? MOST_ROWS : MOST_ENTRIES)) {
    actions.push(button(`Add ${/^[aeiou]/.test(noun) ? "an" : "a"} ${noun}`, () => change(key, () => entries.push(blank()), first)));
  }
  if (kind === "points" && entries.length) {
    const others = () => [...conditionKeys(), "weight"].filter((path) => !paths.includes(path));
    const more = chooser("Add an input that differs", "", others, () => {});
    actions.push(more, button("Add it", () => more.value && change(key, () => paths.push(more.value), `${labelOf(more.value)} of ${noun} 1`)));
  }
  if (kind === "rows") {
    const file = make("input", { type: "file", hidden: true, oninput: (event) => event.stopPropagation() });
    file.onchange = () => file.files[0] && report(take(key, file.files[0]).finally(() => (file.value = "")));
    actions.push(button("From a file…", () => file.click()), file, button("Clear", () => change(key, () => entries.splice(0, Infinity, blank(), blank()))));
  }
  const shown = isLong ? [make("p", {}, `${entries.length.toLocaleString("en")} rows`)] : entries.length ? [gridOf(key)] : [];
  boxOf(key).replaceChildren(...shown, make("p", { className: "buttons" }, ...actions));
}

// Show a field's text as its table.
function show(key) {
  const entries = entriesOf(control(key).value, LAYOUTS[key]);
  control(key).closest(".typed").hidden = Boolean(entries);
  boxOf(key).hidden = !entries;
  if (!entries) return;
  for (const entry of entries) {
    for (const path in entry.cells) entry.cells[path] = withoutUsualUnits(slotOf(key, entry, path), entry.cells[path]);
  }
  const least = LAYOUTS[key].kind === "rows" ? 2 : key === "sources" ? 1 : 0;
  while (entries.length < least) entries.push(blank());
  states.set(key, { entries, paths: [...new Set(entries.flatMap(({ cells }) => Object.keys(cells)))] });
  draw(key);
}

// Have the server read a file into a curve, as it would read it for a case.
async function take(key, file) {
  const before = states.get(key);
  const { text } = await hand("/table", file, { key, units: systemNow() });
  if (states.get(key) !== before) return; // the form holds another job by now
  control(key).value = text;
  show(key);
  change(key, () => {});
}

// Put cells from a spreadsheet into a curve, from this row and column on. Whole rows that are pasted
// into the first cell replace the curve, and so do cells with heads, which the server reads.
function paste(key, event, row, column) {
  const text = event.clipboardData.getData("text");
  const width = LAYOUTS[key].columns.length;
  const rows = pastedRows(text, width - column);
  if (rows?.flat().length < 2 || (!rows && !text.trim().includes("\n"))) return; // one value, as into any field
  event.preventDefault();
  if (!rows) return report(take(key, new File([text], "what was pasted")));
  change(key, ({ entries }) => {
    if (row + column === 0 && rows.length > 1 && rows[0].length > 1) entries.length = 0;
    rows.forEach((cells, down) => cells.forEach((cell, across) => ((entries[row + down] ??= blank()).cells[column + across] = cell)));
  }, event.target.ariaLabel);
}

let report; // shows what the server refuses of some work

export const showTables = () => Object.keys(LAYOUTS).forEach(show);

export const setUpTables = (onWork) => (report = onWork);
