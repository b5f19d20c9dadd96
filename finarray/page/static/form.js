// The form, and the draft that it holds: the text of each field, by its dotted key.

import { all, control, controls, isShown } from "./fields.js";
import * as kinds from "./kinds.js";
import { restoreAside, textsAside } from "./rivals.js";
import { showTables } from "./tables.js";
import { fromFile, reading, setField, systemNow, useSystem } from "./units.js";
import { chooseWays, chosenWays, isChosen, keysOfWay, wayChanged, withItsRivals } from "./ways.js";
import { labelOf } from "./labels.js";

const tickOf = (range) => range.querySelector("[type=checkbox]");
const ticked = () => all(".range").filter((range) => tickOf(range).checked);
const systemOf = (units = "") => (units.toLowerCase() === "us" ? "us" : "si");
const chosenSystem = () => systemOf(control("units").value);
const aside = new Map(); // by field, the text that it had under another kind
const homes = new Map(all(".group").map((group) => [group, all(".field, .range", group)]));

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
  ways: chosenWays(),
});

export function restore(kept) {
  write(kept.draft, kept.kinds, false, kept.ways);
  for (const [key, text] of Object.entries(kept.unused)) if (control(key)?.value === "") setField(control(key), text);
  for (const range of all(".range").filter((each) => kept.ticked.includes(each.dataset.range))) {
    tickOf(range).checked = true;
    range.closest(".group").querySelector(".front").append(range);
  }
  restoreAside(kept.aside);
  showTables();
}

// On a change of system, a number that has been typed keeps the unit that it was typed in.
export function changeSystem() {
  if (chosenSystem() === systemNow()) return;
  const texts = typedIn().map((each) => [each, reading(each).text]);
  useSystem(chosenSystem());
  for (const [each, text] of texts) setField(each, text);
  showTables();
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
export function write(draft, wanted, isFromFile = false, ways = {}) {
  all(".extra").forEach((each) => each.remove());
  for (const each of controls()) each.value = "";
  aside.clear();
  restoreAside({});
  kinds.choose(draft, wanted);
  useSystem(systemOf(draft.units));
  for (const [key, text] of Object.entries(draft)) {
    if (kinds.isImplied(key, text)) continue;
    const input = control(key) ?? addField(key);
    if (input.options && ![...input.options].some((option) => option.value === text)) {
      input.add(Object.assign(new Option(text), { className: "extra" }));
    }
    setField(input, isFromFile ? fromFile(input, text) : text);
  }
  chooseWays(ways);
  for (const each of controls()) show(each, kinds.fits(each.name) || filled(holderOf(each)));
  showTables();
  for (const [group, fields] of homes) arrange(group, fields, Object.keys(draft));
  for (const range of all(".range")) tickOf(range).checked = filled(range);
}

const holderOf = (input) => input.closest(".field, .range");
const filled = (field) => all("[name]", field).some((each) => each.value.trim());

function show(input, wanted) {
  const holder = holderOf(input);
  holder.hidden = !(wanted && isChosen(input.name) && (holder.dataset.placing !== "if-filled" || filled(holder)));
}

// Put the fields of the way that a chooser now names in the place of its own, and return the new chooser.
export function chooserChanged(chooser) {
  const key = wayChanged(chooser);
  const rivals = withItsRivals(key).flatMap(keysOfWay).map(control);
  for (const each of rivals) show(each, kinds.fits(each.name));
  holderOf(chooser).after(...keysOfWay(key).map((each) => holderOf(control(each))).filter((each) => each !== holderOf(chooser)));
  return holderOf(control(key)).querySelector(".way");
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
  }
  chooseWays(chosenWays(), false);
  for (const each of controls()) if (!kinds.fits(each.name, group) || kinds.fits(each.name)) show(each, kinds.fits(each.name));
  rearrange();
}

// Arrange every group anew, and keep the focus where it is.
export function rearrange() {
  const [keys, focused] = [Object.keys(read()), document.activeElement];
  for (const [each, fields] of homes) arrange(each, fields, keys);
  focused.focus();
}

// In front stands what the kind asks for, then what is filled in or common. The rest waits under "More".
function arrange(group, fields, keys) {
  const prices = control("optimize.objective").value === "min-cost" ? controls().map((each) => each.name).filter((key) => key.startsWith("optimize.prices.")) : [];
  const asked = ["name", ...kinds.front(), ...(group.dataset.group === "optimize" ? ["optimize.objective", ...prices] : [])];
  const namesOf = (field) => all("[name]", field).flatMap((each) => [each.name, ...withItsRivals(keysOfWay(each.name)[0])]);
  const at = (list, field) => Math.min(...namesOf(field).map((name) => list.indexOf(name)).filter((place) => place >= 0));
  const sorted = (list, some) => some.filter((f) => at(list, f) < Infinity).sort((a, b) => at(list, a) - at(list, b));
  const shown = fields.filter((field) => !field.hidden);
  const common = shown.filter((field) => namesOf(field).some((name) => holderOf(control(name)).dataset.placing === "common"));
  const inUse = shown.filter((field) => (filled(field) || tickOf(field)?.checked) && field.dataset.placing !== "more");
  const isOptional = !group.closest("#design") && !group.querySelector(".kind") && !["", "tube", "base", "outside.crossflow", "outside.duct"].includes(group.dataset.group);
  const front = new Set([...sorted(asked, shown), ...sorted(keys, inUse), ...inUse, ...(isOptional ? shown : common)]);
  for (const option of control("optimize.objective").options) option.hidden = kinds.unsuited().includes(option.value) && !option.selected;
  const more = group.querySelector(".more");
  group.querySelector(".front").append(...front);
  more.append(...fields.filter((field) => !front.has(field)));
  more.open = !front.size;
  more.hidden = shown.length === front.size;
  const selector = group.querySelector(".kind");
  group.hidden = !shown.length && !selector;
  const tubeless = keys.some((key) => /^(wall|base|geometry)\./.test(key));
  const wanted = group.dataset.group === "tube" ? !tubeless : !isOptional && front.size > 0 || sorted(asked, shown).length > 0;
  group.open = Boolean(wanted || shown.some(filled) || selector || group.closest("#design"));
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
    const line = place.dataset.fault === key ? cause : `${labelOf(key)}: ${cause}`;
    if (!place.textContent.includes(line)) place.textContent = `${place.textContent}\n${line}`.trim();
    control(place.dataset.fault)?.setAttribute("aria-invalid", "true");
    for (let box = place.closest("details"); box; box = box.parentElement.closest("details")) box.open = true;
  }
}

export function goTo(key) {
  const input = control(key) ?? controls().find((each) => each.name.startsWith(`${key}.`) || key.startsWith(`${each.name}.`));
  const holder = input && holderOf(input);
  for (let box = holder?.closest("details"); box; box = box.parentElement.closest("details")) box.open = true;
  (holder?.querySelector(".table:not([hidden]) :is(input, select, button)") ?? input)?.focus();
  return input;
}
