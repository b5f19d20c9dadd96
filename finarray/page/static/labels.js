// The inputs of the job in words, and those that a sweep, a tolerance or an operating point can change.

import { control, controls, isShown } from "./fields.js";
import { entriesOf } from "./table_text.js";

const DEVICES = JSON.parse(document.querySelector("#tables").textContent).sources;
const OF_A_DEVICE = { power: "Power", resistance: "Junction to sink", max_temperature: "Junction limit" };

export function labelOf(key) {
  const [, device, own] = /^sources\.(.+)\.(\w+)$/.exec(key) ?? [];
  if (device) return `${devices().find(({ name }) => name.toLowerCase() === device.toLowerCase())?.name ?? device}: ${OF_A_DEVICE[own] ?? own}`;
  const holder = (control(key) ?? control(`${key}.min`))?.closest(".field, .range");
  const group = (holder?.closest(".group") ?? document.querySelector(`[data-group="${CSS.escape(key)}"]`))?.querySelector("summary").textContent;
  const labels = [holder?.querySelector("label"), control(key)?.closest(".part")?.querySelector("label")];
  const words = [...new Set([group, ...labels.map((each) => each?.textContent.trim())].filter(Boolean))].join(": ");
  if (words) return words;
  const [, above, last] = /^(.+)\.([^.]+)$/.exec(key) ?? []; // as of one operating point
  return above && labelOf(above) !== above ? `${labelOf(above)}: ${last.replaceAll("_", " ")}` : key;
}

const devices = () => (isShown(control("sources")) && entriesOf(control("sources").value, DEVICES)) || [];
export const deviceKeys = () => devices().flatMap(({ name, cells }) => Object.keys(OF_A_DEVICE).filter((key) => key in cells).map((key) => `sources.${name}.${key}`));

const single = () => controls().filter((each) => isShown(each) && !each.closest(".field")?.querySelector(".table") && !each.name.endsWith(".file"));

// Return the keys of the part and its conditions that hold a number.
export const sizeKeys = () => [
  ...single().filter((each) => /^(tube|wall|base|fins|material|inside|outside)\./.test(each.name) && /^[-+]?[\d.]/.test(each.value.trim())).map((each) => each.name),
  ...deviceKeys(),
];

// Return the keys that may differ between operating points, with those that are filled in first.
export function conditionKeys() {
  const inputs = single().filter((each) => /^(inside|outside|required)\./.test(each.name));
  const names = (filled) => inputs.filter((each) => Boolean(each.value.trim()) === filled).map((each) => each.name);
  return [...deviceKeys(), ...names(true), ...names(false).filter((key) => !/^(in|out)side\.fluid\./.test(key))];
}
