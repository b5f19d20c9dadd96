// The unit of a bare number in each field. It is the unit of the text that the number was typed
// over, or else the field's usual one, metric or US, from field_units.py.

import { setText } from "./fields.js";
import { asLines, readValue, sameUnit } from "./values.js";

const USUAL = new Map(Object.entries(JSON.parse(document.querySelector("#units").textContent)));
const remembered = new Map(); // by field, the unit that each slot's numbers last had
let system = "si";

export const systemNow = () => system;

// Begin again in "si" or "us". Give the bare numbers their units first, or they change meaning.
export function useSystem(chosen) {
  system = chosen;
  remembered.clear();
}

const usual = (slot, which = system) => USUAL.get(slot)?.[which];
const unitIn = (input, slot) => remembered.get(input)?.[slot] ?? usual(slot);
const about = (input) => ({ key: input.name, takesList: "takesList" in input.dataset, byLines: "byLines" in input.dataset });

export const reading = (input) => readValue(input.value, { ...about(input), unitOf: (slot) => unitIn(input, slot) });

// Return a case file's text for this field, with the SI unit that its bare numbers have there.
export const fromFile = (input, text) =>
  readValue(text, { ...about(input), fromFile: true, unitOf: (slot) => usual(slot, "file") }).text;

// Return a text without the units that are the usual ones for its key, or with those added.
export const withoutUsualUnits = (key, text, how) => readValue(text, { key, takesList: true, ...how, bare: true, unitOf: (slot) => usual(slot) }).text;
export const withUsualUnits = (key, text) => readValue(text, { key, takesList: true, unitOf: (slot) => usual(slot) }).text;
export const usualUnit = (slot) => usual(slot) ?? "";

// Put a draft's text into its field. Entries by name each get a line. A table keeps its units.
export function setField(input, text) {
  const isTable = input.closest(".field")?.querySelector(".table");
  input.value = "byLines" in input.dataset ? asLines(text) : isTable ? text : withoutUsualUnits(input.name, text, about(input));
}

// Return the units in which a field is typed now, but for feet and inches, and a file's "?".
const statedIn = (input) =>
  Object.fromEntries(Object.entries(reading(input).stated).filter(([, unit]) => !/(\s|['′’]-?)\d|\?/.test(unit)));

// Call this before a field's text is replaced, and not at each key, when a unit may be half typed.
export function rememberUnits(input) {
  const fault = input.closest(".field, .part")?.querySelector(".fault").textContent ?? "";
  if (!/not a (known )?unit/.test(fault)) remembered.set(input, { ...remembered.get(input), ...statedIn(input) });
}

function unitsOfEmpty(input, unitOf) {
  const slots = USUAL.has(input.name) ? [input.name] : [`${input.name}#0`, `${input.name}#1`];
  return slots.map(unitOf).filter(Boolean);
}

// Read a sweep's values for a field. Bare numbers are in the unit in which that field is typed.
export function sweepReading(input, text) {
  const stated = statedIn(input);
  const unitOf = (slot) => stated[slot] ?? unitIn(input, slot);
  return { ...readValue(text, { key: input.name, isSweep: true, unitOf }), units: unitsOfEmpty(input, unitOf) };
}

// Show beside a field the units of its bare numbers. Return those that are not the usual ones.
export function showUnit(input) {
  const label = document.getElementById(`${input.id}-unit`);
  if (!label) return [];
  const { assumed } = reading(input);
  const units = input.value.trim() ? Object.values(assumed) : unitsOfEmpty(input, (slot) => unitIn(input, slot));
  setText(label, [...new Set(units)].join(", "));
  return Object.entries(assumed).filter(([slot, unit]) => !sameUnit(unit, usual(slot))).map(([, unit]) => unit);
}
