// The job in this tab's form, and the earlier ones that "Back to what I had" returns to.
//
// A job is the form's text together with all that belongs to that text alone: `files`, the id of
// the upload for each file name; `searches`, the ids of its design and its sweep; and `sweep`, the
// key and the values in the sweep's form. `untouched` marks a starter that nobody has edited,
// and `starter` is its name.

import { one } from "./fields.js";
import { read, restore, snapshot, write } from "./form.js";
import { setSweep, sweepAsTyped } from "./sweep.js";

export const first = JSON.parse(one("#first").textContent);
const JOBS_KEPT = 20;
const FILES_KEPT = 100;
let earlier = []; // the latest last

export let job = { files: {}, searches: {}, untouched: true };

export const forTheServer = () => ({ draft: read(), files: job.files });
const current = () => ({ ...job, ...snapshot(), sweep: sweepAsTyped() });
const worthKeeping = () => (job.untouched ? [] : [current()]);

// A job that has only a draft comes from a file, or was kept by an earlier version of the page.
function show(next) {
  job = { files: next.files ?? {}, searches: next.searches ?? {}, untouched: next.untouched, starter: next.starter };
  if (next.ticked) restore(next);
  else write(next.draft, next.kinds, true);
  setSweep(...(next.kinds && next.sweep ? next.sweep : []));
}

// Store the jobs for a reload, and for a tab that is opened later. Return whether that worked.
export function keep() {
  one("#undo").hidden = !earlier.length;
  try {
    sessionStorage.finarray = localStorage.finarray = JSON.stringify({ given: first.given, ...current(), earlier });
    return true;
  } catch {
    return false;
  }
}

// Put a job in the form, and keep the one that was there.
export function begin(next) {
  earlier = [...earlier.filter((each) => each !== next), ...worthKeeping()].slice(-JOBS_KEPT);
  show(next);
}

// Go on with the same job under another draft, and keep it as it was.
export const revise = (draft) => begin({ ...structuredClone(current()), draft, untouched: false });

// The job that is left goes to the far end, so that going back again and again visits them all.
export function goBack() {
  const previous = earlier.pop();
  earlier.unshift(...worthKeeping());
  show(previous);
}

export const jobWithSearch = (id) => earlier.findLast((each) => Object.values(each.searches ?? {}).includes(id));

export function addFile(name, id) {
  const others = Object.entries(job.files).filter(([other]) => other !== name);
  job.files = Object.fromEntries([...others, [name, id]].slice(-FILES_KEPT));
}

// Take up what was typed, unless the server has been started on another case since.
export function resume() {
  const { given, earlier: older, before, ...kept } = JSON.parse(sessionStorage.finarray ?? localStorage.finarray ?? "{}");
  earlier = older ?? (before ? [before.draft ? before : { draft: before }] : []); // earlier versions kept one
  if (!sessionStorage.finarray) for (const each of [kept, ...earlier]) each.searches = {}; // they are another tab's
  if (kept.draft && (!first.given || JSON.stringify(given) === JSON.stringify(first.given))) {
    show({ files: first.files, ...kept });
    return;
  }
  if (kept.draft && !kept.untouched) earlier = [...earlier, kept].slice(-JOBS_KEPT);
  show(first.given ? { draft: first.given, files: first.files } : { draft: first.drafts.si["air-cooler"], untouched: true, starter: "air-cooler" });
}
