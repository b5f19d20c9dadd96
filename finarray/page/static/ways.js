// Fields that stand for each other, as a radius does for a diameter. Of each set one way is in
// sight, with a chooser for its label. The others keep their text, but do not count. See ways.py.

import { all, control, one } from "./fields.js";
import { fits, front } from "./kinds.js";

const SETS = JSON.parse(one("#ways").textContent);
const setOf = new Map(Object.entries(SETS).flatMap(([name, ways]) => ways.flat().map((key) => [key, name])));
const wayOf = (key) => SETS[setOf.get(key)]?.find((way) => way.includes(key));
const isFilled = (way) => way.some((key) => control(key).value.trim());
let chosen = {}; // by set, the first keys of the ways in sight. Only a faulty file has several.

export const chosenWays = () => chosen;
export const isChosen = (key) => !setOf.has(key) || chosen[setOf.get(key)].includes(wayOf(key)[0]);
export const keysOfWay = (key) => wayOf(key) ?? [key];

// Return a key, and if it is the first of a way, the first keys of all the ways that it stands for.
export const withItsRivals = (key) => (wayOf(key)?.[0] === key ? SETS[setOf.get(key)].map(([first]) => first) : [key]);

// Choose in each set what is filled in; or else what was `wanted`, or what the kind asks for first.
export function chooseWays(wanted = {}, isFresh = true) {
  const asked = front();
  const rank = ([key]) => (asked.includes(key) ? asked.indexOf(key) : asked.length);
  for (const [name, ways] of Object.entries(SETS)) {
    const suited = ways.filter((way) => fits(way[0]));
    const filled = isFresh ? ways.filter(isFilled) : [];
    const kept = suited.filter(([key]) => wanted[name]?.includes(key) && (isFresh || isFilled(wayOf(key))));
    const usual = [suited.find(isFilled) ?? suited.toSorted((a, b) => rank(a) - rank(b))[0] ?? ways[0]];
    chosen = { ...chosen, [name]: [filled, kept, usual].find((each) => each.length).map(([key]) => key) };
  }
  for (const chooser of all(".way")) {
    const own = chooser.closest(".field").querySelector("[name]").name;
    for (const option of chooser.options) option.hidden = option.disabled = !fits(option.value) && option.value !== own;
    chooser.value = own;
    chooser.hidden = [...chooser.options].filter((option) => !option.hidden).length < 2;
  }
}

// Call this when a chooser has been changed. Returns the first key of the way that was chosen.
export function wayChanged(chooser) {
  const key = chooser.value;
  chooser.value = chooser.closest(".field").querySelector("[name]").name;
  chosen = { ...chosen, [chooser.dataset.set]: [key] };
  return key;
}
