// The status line and the list of faults: what a rating and a search both show.

import { one } from "./fields.js";
import { goTo, markFaults } from "./form.js";
import { labelOf } from "./labels.js";
import { Refusal } from "./server.js";

export const UP_TO_DATE = "Up to date";
let status;
let passing; // what is said in place of the status for a while
let timer;

// Say something in place of the status, for so many ms or until the next change. Nothing ends that.
export function notice(text, lasting) {
  passing = text;
  clearTimeout(timer);
  if (lasting) timer = setTimeout(notice, lasting);
  say();
}

// The rating is what is up to date. A design or a sweep may not be.
export function say(text = status) {
  if (text !== status) passing = undefined;
  status = text;
  const outdated = one("[data-panel]:not([hidden]) [data-found]:not([hidden]) .outdated:not([hidden])");
  one("#status").textContent = passing ?? (text === UP_TO_DATE && outdated ? "Out of date" : text);
}

export function linkTo(key) {
  const link = Object.assign(document.createElement("a"), { href: "#", textContent: labelOf(key) });
  link.onclick = (event) => (event.preventDefault(), goTo(key));
  return link;
}

// By form, its faults. Those of a design or a sweep are listed only while their tab is in sight.
const faultsOf = { case: [], design: [], sweep: [] };

export function showFaults(faults, form = one("#case")) {
  faultsOf[form.id] = faults;
  markFaults(faults, form);
  listFaults();
}

// Forget the faults of a form. With `passing`, only those that go once the server is back.
export const forgetFaults = (form, passing) => showFaults(faultsOf[form.id].filter((each) => passing && !each.passes), form);

export function listFaults() {
  const ofTheTab = faultsOf[one("[data-tab][aria-pressed=true]")?.dataset.tab] ?? [];
  const faults = [...new Map([...faultsOf.case, ...ofTheTab].map((each) => [each.key + each.cause, each])).values()];
  one("#trouble").hidden = !faults.length;
  one("#again").hidden = !faultsOf.case.length || faults.some((fault) => fault.key);
  one("#trouble ul").replaceChildren(...faults.map(({ key, cause }) => {
    const item = document.createElement("li");
    if (key && key !== "sweep") item.append(linkTo(key), ": ");
    item.append(cause);
    return item;
  }));
}

// Run some work, and show what the server refuses.
export async function attempt(work, form) {
  try {
    await work();
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    showFaults(error.faults, form);
    one("#trouble").scrollIntoView({ block: "nearest" });
  }
}
