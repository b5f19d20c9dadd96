// The form, and the draft that it holds: the text of each field, by its dotted key.

import { all, control, controls, isShown } from "./fields.js";
import * as kinds from "./kinds.js";
import { restoreAside, textsAside } from "./rivals.js";
import { fromFile, reading, setField, systemNow, useSystem } from "./units.js";

const tickOf = (range) => range.querySelector("[type=checkbox]");
const ticked = () => all(".range").filter((range) => tickOf(range).checked);
const chosenSystem = () => (control("units").value.toLowerCase() === "us" ? "us" : "si");
const aside = new Map(); // by field, the text that it had under another kind
const homes = new Map(all(".group").map((group) => [group, all(".field, .range", group)]));

// For each size that may vary, the fields that may hold its present value.
const PRESENT = {
  length: ["fins.length", "fins.height"],
  height: ["fins.height", "fins.length"],
  tube_length: ["tube.length", "wall.length"],
  tube_diameter: ["tube.outer_diameter"],
  profile: ["fins.thickness"],
  base_width: ["base.width"],
  base_length: ["base.length"],
  base_thickness: ["base.thickness"],
  wall_thickness: ["tube.wall_thickness", "wall.thickness"],
};

// A field that the chosen kinds lack keeps its text, for a change of mind, but does not count.
// So do the bounds of a size that is not ticked.
const counts = (input) => isShown(input) && (!input.closest(".range") || tickOf(input.closest(".range")).checked);
const typedIn = () => controls().filter((each) => each.value.trim());
const textsOf = (inputs) => Object.fromEntries(inputs.map((each) => [each.name, reading(each).text]));

export function read() {
  const typed = textsOf(typedIn().filter(counts));
  const implied = Object.entries(kinds.implied()).filter(([key]) => !(key in typed && kinds.fits(key)));
  return { ...typed, ...Object.fromEntries(implied) };
}

// Return a fault for each field whose text can be read in two ways. Such a draft must not be sent.
export const ambiguities = () =>
  typedIn().filter(counts).map((each) => ({ key: each.name, cause: reading(each).fault })).filter(({ cause }) => cause);

// Return a fault for each size that is ticked but has no bounds, which a draft cannot show.
export const missingBounds = () =>
  ticked()
    .filter((range) => !filled(range))
    .map((range) => ({ key: range.dataset.range, cause: "is ticked, but has no min and max. Give them, or untick it" }));

// Return all that the form holds, as `restore` takes it.
export const snapshot = () => ({
  draft: read(),
  kinds: kinds.choices(),
  unused: textsOf(typedIn().filter((each) => !counts(each))),
  ticked: ticked().map((range) => range.dataset.range),
  aside: textsAside(),
});

export function restore(kept) {
  write(kept.draft, kept.kinds);
  for (const [key, text] of Object.entries(kept.unused)) if (control(key)) control(key).value ||= text;
  for (const range of all(".range").filter((each) => kept.ticked.includes(each.dataset.range))) {
    tickOf(range).checked = true;
    range.closest(".group").querySelector(".front").append(range);
  }
  restoreAside(kept.aside);
}

// On a change of system, a number that has been typed keeps the unit that it was typed in.
export function changeSystem() {
  if (chosenSystem() === systemNow()) return;
  for (const each of typedIn()) setField(each, reading(each).text);
  useSystem(chosenSystem());
}

// A key that the schema lacks gets a field too, so that its fault has a place and it can be emptied.
function addField(key) {
  const field = Object.assign(document.createElement("div"), { className: "field extra" });
  const input = Object.assign(document.createElement("input"), { name: key, id: `f-${key}` });
  const label = Object.assign(document.createElement("label"), { textContent: key, htmlFor: input.id });
  const fault = Object.assign(document.createElement("p"), { className: "fault" });
  fault.dataset.fault = key;
  field.append(label, input, fault);
  document.querySelector('[data-group=""] .front').append(field);
  return input;
}

// Fill in the form. In a draft from a file a bare number is SI. A key that its kinds lack stays in sight.
export function write(draft, wanted, isFromFile = false) {
  all(".extra").forEach((each) => each.remove());
  for (const each of controls()) each.value = "";
  aside.clear();
  restoreAside({});
  kinds.choose(draft, wanted);
  for (const [key, text] of Object.entries(draft)) {
    if (kinds.isImplied(key, text)) continue;
    const input = control(key) ?? addField(key);
    if (input.options && ![...input.options].some((option) => option.value === text)) {
      input.add(Object.assign(new Option(text), { className: "extra" }));
    }
    setField(input, isFromFile ? fromFile(input, text) : text);
  }
  for (const each of controls()) show(each, kinds.fits(each.name) || each.value);
  useSystem(chosenSystem());
  for (const [group, fields] of homes) arrange(group, fields, Object.keys(draft));
  for (const range of all(".range")) tickOf(range).checked = filled(range);
}

const filled = (field) => all("[name]", field).some((each) => each.value.trim());

function show(input, wanted) {
  const field = input.closest(".field");
  if (field) field.hidden = !wanted;
}

export function kindChanged(group) {
  for (const each of controls()) {
    if (aside.get(each)?.group === group) {
      each.value = aside.get(each).text;
      aside.delete(each);
    }
    if (kinds.fresh(group).includes(each.name)) {
      aside.set(each, { group, text: reading(each).text });
      each.value = "";
    }
    if (!kinds.fits(each.name, group) || kinds.fits(each.name)) show(each, kinds.fits(each.name));
  }
  const keys = Object.keys(read());
  for (const [each, fields] of homes) if (each.closest("#case")) arrange(each, fields, keys);
}

// In front stands what the kind asks for, then what is filled in or common. The rest waits under "More".
function arrange(group, fields, keys) {
  const asked = kinds.front();
  const at = (list, field) => Math.max(...all("[name]", field).map((each) => list.indexOf(each.name)));
  const sorted = (list, some) => some.filter((f) => at(list, f) >= 0).sort((a, b) => at(list, a) - at(list, b));
  const shown = fields.filter((field) => !field.hidden);
  const common = shown.filter((field) => "common" in field.dataset);
  const front = new Set([...sorted(asked, shown), ...sorted(keys, shown.filter(filled)), ...shown.filter(filled), ...common]);
  const more = group.querySelector(".more");
  group.querySelector(".front").append(...front);
  more.append(...fields.filter((field) => !front.has(field)));
  more.open = !front.size;
  more.hidden = shown.length === front.size;
  const selector = group.querySelector(".kind");
  group.hidden = !shown.length && !selector;
  const tubeless = keys.some((key) => /^(wall|base|geometry)\./.test(key));
  const wanted = group.dataset.group === "tube" ? !tubeless : front.size > 0;
  group.open = Boolean(wanted || shown.some(filled) || selector || group.closest("#design"));
}

// On ticking a size, offer half to twice its present value.
export function suggestRange(range) {
  const size = range.dataset.range.split(".").pop();
  const draft = read();
  const keys = PRESENT[size] ?? ["fins", "fins.outline", "outside.crossflow"].map((s) => `${s}.${size}`);
  const parts = /^(\d*\.?\d+)( *[a-z/]*)$/i.exec(keys.map((key) => draft[key]).find(Boolean) ?? "");
  for (const [end, factor] of [["min", 0.5], ["max", 2]]) {
    const input = control(`${range.dataset.range}.${end}`);
    if (!parts || input.value || /bwg|sfpm/i.test(parts[2])) continue;
    const value = ["rows", "count", "tubes_per_row", "passes", "circuits"].includes(size) ? Math.ceil(parts[1] * factor) : parts[1] * factor;
    input.value = Number(value.toPrecision(6)) + parts[2];
  }
}

export function labelOf(key) {
  const label = control(key)?.closest(".field, .part").querySelector("label") ?? control(`${key}.min`)?.closest(".range")?.querySelector("label");
  return label ? `${label.closest(".group").querySelector("summary").textContent}: ${label.textContent.trim()}` : key;
}

// Put each fault at its field, or failing that at the nearest section that holds it.
export function markFaults(faults, form) {
  all(".fault", form).forEach((each) => (each.textContent = ""));
  all("[aria-invalid]", form).forEach((each) => each.removeAttribute("aria-invalid"));
  const places = all("[data-fault]");
  for (const { key, cause } of faults) {
    const holders = places.filter(({ dataset }) => dataset.fault && `${key}.`.startsWith(`${dataset.fault}.`));
    const place = holders.filter((each) => !each.closest("[hidden]:is(.field, .group)")).sort((a, b) => b.dataset.fault.length - a.dataset.fault.length)[0];
    if (!place) continue;
    const line = place.dataset.fault === key ? cause : `${key}: ${cause}`;
    if (!place.textContent.includes(line)) place.textContent = `${place.textContent}\n${line}`.trim();
    control(place.dataset.fault)?.setAttribute("aria-invalid", "true");
    for (let box = place.closest("details"); box; box = box.parentElement.closest("details")) box.open = true;
  }
}

export function goTo(key) {
  const input = control(key) ?? controls().find((each) => each.name.startsWith(`${key}.`));
  input?.focus();
  return input;
}
