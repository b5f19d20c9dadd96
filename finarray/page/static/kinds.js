// The selectors for the kind of fins, inside and outside. kinds.py says what each kind has.

const { groups, base, shared, blank } = JSON.parse(document.querySelector("#kinds").textContent);
const selector = (group) => document.querySelector(`[data-kind=${group}]`);
const chosen = () => [base, ...Object.keys(groups).map((group) => groups[group][selector(group).value])];
const covers = (name, key) => (name.endsWith(".") ? `${key}.` === name : `${key}.`.startsWith(`${name}.`));
const has = (kind, key) => kind.keys.some((name) => covers(name, key));
const isSame = (typed, text) => typed?.trim().toLowerCase() === text;
const claims = (group, key) =>
  !shared.includes(key) && Object.values(groups[group]).some((kind) => has(kind, key) || key in kind.sets);

export const BLANK = blank;
export const choices = () => Object.fromEntries(Object.keys(groups).map((group) => [group, selector(group).value]));
export const implied = () => Object.assign({}, ...chosen().map((kind) => kind.sets));
export const isImplied = (key, text) => key in implied() && (isSame(text, implied()[key]) || !fits(key));
export const fresh = (group) => groups[group][selector(group).value].fresh;
export const unsuited = () => chosen().flatMap((kind) => kind.unsuited ?? []);
export const front = () => chosen().flatMap((kind) => kind.front.map((name) => name.replace(/\.$/, "")));

// Whether the kinds that are chosen have this field. With `group`, only its own choice counts.
export function fits(key, group) {
  const asked = group ? [group] : Object.keys(groups);
  return asked.every((each) => !claims(each, key) || has(groups[each][selector(each).value], key));
}

// Return, by group, the kind that leaves out the fewest of the draft's keys.
// Only keys that some kind needs or sets count, since a file may spell out the defaults of others.
export function kindsOf(draft) {
  const best = {};
  for (const [group, kinds] of Object.entries(groups)) {
    const needed = Object.values(kinds).flatMap((kind) => [...kind.needs.flat(), ...Object.keys(kind.sets)]);
    const keys = Object.keys(draft).filter((key) => needed.some((name) => covers(name, key)));
    const misfits = (kind) =>
      Object.entries(kind.sets).some(([key, text]) => (has(kind, key) ? !draft[key] : !isSame(draft[key], text)))
        ? Infinity
        : keys.filter((key) => !has(kind, key) && !(key in kind.sets)).length;
    [best[group]] = Object.keys(kinds).sort((a, b) => Math.sign(misfits(kinds[a]) - misfits(kinds[b])) || 0);
  }
  return best;
}

// Choose the kinds that are wanted, or else those that fit the draft best.
export function choose(draft, wanted = {}) {
  for (const [group, best] of Object.entries(kindsOf(draft))) {
    selector(group).value = wanted[group] in groups[group] ? wanted[group] : best;
  }
}

// The first key of each need that the draft does not meet.
export function unmet(draft) {
  const met = (need) => need.some((name) => Object.keys(draft).some((key) => covers(name, key)));
  const needs = chosen().flatMap((kind) => kind.needs);
  return needs.filter((need) => !met(need)).map(([name]) => name.replace(/\.$/, ""));
}
