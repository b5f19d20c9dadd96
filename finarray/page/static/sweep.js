// The sweep's form: which input to sweep, and its values.

import { control, isShown, one } from "./fields.js";
import { read } from "./form.js";
import { deviceKeys, labelOf } from "./labels.js";
import { sweepReading } from "./units.js";

const ORIENTATION = "outside.orientation"; // it can be swept even while it is blank
const UNSWEPT = /^(optimize\.|project\.|sweep$|name$|units$|outside\.h\.along_fin$)/;
const keyBox = one("#sweep-key");
const valuesBox = one("#sweep-values");
// A device's input has no field of its own, so a blank one stands in for it.
const reading = () => sweepReading(control(keyBox.value) ?? { name: keyBox.value.replace(/^sources\..+\./, "sources."), value: "", dataset: {} }, valuesBox.value);

export const sweepAsTyped = () => [keyBox.value, valuesBox.value];

// Offer the inputs that are filled in. One that has values stays, or they would pass to another.
export function listSweepable(chosen = keyBox.value) {
  const keys = Object.keys(read()).filter((key) => !UNSWEPT.test(key) && !control(key)?.closest(".field")?.querySelector(".table"));
  keys.push(...deviceKeys());
  if (isShown(control(ORIENTATION)) && !keys.includes(ORIENTATION)) keys.push(ORIENTATION);
  if (valuesBox.value.trim() && control(chosen) && !keys.includes(chosen)) keys.push(chosen);
  keyBox.replaceChildren(...keys.map((key) => new Option(labelOf(key), key, false, key === chosen)));
  const { units } = reading();
  one("#sweep-unit").textContent = units.length ? `A bare number is in ${units.join(", ")}.` : "";
}

export function setSweep(key = "", values = "") {
  valuesBox.value = values;
  listSweepable(key);
  markSweep("");
}

export function markSweep(fault) {
  one("#sweep-fault").textContent = fault;
  valuesBox.ariaInvalid = fault ? "true" : null;
}

// Call this before a change of system, so that the values keep the unit that they were typed in.
export function pinSweep() {
  valuesBox.value = reading().text;
}

// Return whether the form still asks for this key and these values, as the server was sent them.
export const asksFor = ([key, values]) => keyBox.value === key && reading().text === values;

// Return the sweep as the server takes it. If it is ambiguous, mark the fault and return nothing.
export function swept() {
  const { text, fault = "" } = reading();
  markSweep(fault);
  return fault ? undefined : { key: keyBox.value, values: text };
}
