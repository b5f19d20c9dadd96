// Designs and sweeps: starting them, following them, and showing what they found.
// Only those of the job in the form are shown. One of another job or tab is merely mentioned.

import { all, one, setText } from "./fields.js";
import { read } from "./form.js";
import { forTheServer, job } from "./jobs.js";
import { fits, kindsOf } from "./kinds.js";
import { attempt, forgetFaults, say } from "./messages.js";
import { placePictures, showPictures } from "./pictures.js";
import { Refusal, ask, get } from "./server.js";
import { asksFor } from "./sweep.js";

const KINDS = ["design", "sweep"];
const PAUSE = 250; // ms between questions about this job's search
const LONG_PAUSE = 1000; // the same, about another job's, or while the server does not answer
const turns = { design: 0, sweep: 0, elsewhere: 0 }; // raising one ends the loop that has it

export const found = {}; // by kind, the search that is shown
export let elsewhere; // the running search of another job, if there is one

const pause = (ms) => new Promise((resume) => setTimeout(resume, ms));

// Return a search's state, which is empty if the server lacks it, or nothing if it did not answer.
// Without an id it is that of the search that is running.
const progress = (id = "") => get(`/search?id=${id}`).catch(() => undefined);

// Return whether the form still holds the kinds of fins, inside and outside that a design is for.
const suits = ({ draft, changes }, now) =>
  JSON.stringify(kindsOf(draft)) === JSON.stringify(kindsOf(now)) &&
  Object.keys(changes).every((key) => !changes[key] || key in now || fits(key));

export function markOutdated() {
  const now = read();
  for (const [kind, { draft, files, swept, stopped }] of Object.entries(found)) {
    const counts = (key) => !/^(sweep$|project\.)/.test(key) && (kind === "design" || !key.startsWith("optimize."));
    const differs = (key) => now[key] !== draft[key] || job.files[now[key]] !== files[now[key]];
    const changed = Object.keys({ ...now, ...draft }).some((key) => counts(key) && differs(key)) || Boolean(swept && !asksFor(swept));
    if (kind === "design") one("#go-on").hidden = !stopped || changed;
    one(`[data-found=${kind}] .outdated`).hidden = !changed;
    all(`[data-found=${kind}] > :is(.result, .pictures)`).forEach((each) => each.classList.toggle("stale", changed));
  }
  one("#misfit").hidden = !found.design || suits(found.design, now);
  one("#adopt").disabled = !one("#misfit").hidden;
  say();
}

// Show a search's news, with Stop; or neither, if there is no news.
function tell(kind, news = "", isStopping = false) {
  const stop = one(`#${kind} [data-stop]`);
  setText(one(`[data-news=${kind}]`), news);
  setText(stop, isStopping ? "Stopping…" : "Stop");
  stop.ariaDisabled = isStopping ? "true" : null;
  stop.hidden = !news;
}

// Return a search's progress in words. Its own lines give the best objective in SI, which is left out.
const inWords = ({ news, stopping }) =>
  stopping ? "Stopping: finishing the best design so far." : `Working: ${news.replace(/^search: |, (best|nearest to the limits) \S+$|, [\d,]+ unknowns| \(optimize\.equal.*?\)/g, "")}`;

function clear(kind) {
  delete found[kind];
  one(`[data-found=${kind}]`).hidden = one(`[data-gone=${kind}]`).hidden = true;
  tell(kind);
  return (turns[kind] += 1);
}

function showFound(search, focus) {
  const box = one(`[data-found=${search.kind}]`);
  found[search.kind] = search;
  box.hidden = false;
  box.querySelector(".result").innerHTML = search.html; // the server has escaped the user's text
  if (search.kind === "sweep") showPictures(box.querySelector(".pictures"), search.pictures);
  else {
    placePictures(box, search.pictures);
    showPictures(box.querySelector("[data-rivals]"), search.rivals ?? {});
    one("#adopt").textContent = search.failed ? "Put the nearest design in the form" : "Put this design in the form";
    one("#adopt").classList.toggle("main", !search.failed);
  }
  markOutdated();
  if (focus && !box.closest("[hidden]") && !one("#case").contains(document.activeElement)) {
    box.focus({ preventScroll: true });
    box.scrollIntoView();
  }
}

// Follow the job's search of one kind to its end. `begun` is its state, if it has just been begun.
async function follow(kind, begun) {
  const turn = clear(kind);
  const id = job.searches[kind];
  if (!id) return;
  let search = begun ?? (await progress(id));
  let awaited = Boolean(begun);
  while (turn === turns[kind] && (!search || search.running)) {
    awaited = true;
    tell(kind, search ? inWords(search) : "finarray is not answering. Trying again…", search?.stopping);
    await pause(search ? PAUSE : LONG_PAUSE);
    search = await progress(id);
  }
  if (turn !== turns[kind]) return;
  tell(kind);
  if (search.html) showFound(search, Boolean(begun));
  else if (!search.id) one(`[data-gone=${kind}]`).hidden = false;
  else if (awaited) throw new Refusal(search.faults);
}

// Mention a search of another job or tab for as long as it runs, since no other can begin.
async function lookElsewhere() {
  const turn = (turns.elsewhere += 1);
  let wasBusy = false;
  do {
    const search = await progress();
    if (turn !== turns.elsewhere) return;
    if (search) elsewhere = search.running && job.searches[search.kind] !== search.id ? search : undefined;
    one("#elsewhere").hidden = !elsewhere;
    if (!elsewhere) return wasBusy && KINDS.forEach((kind) => forgetFaults(one(`#${kind}`))); // they said that it was running
    wasBusy = true;
    const name = elsewhere.draft.name ? `“${elsewhere.draft.name}”` : "a job without a name";
    const words = `A ${elsewhere.kind} is running for ${name}. It was begun in another tab, or for another job.`;
    setText(one("#elsewhere p"), words);
    await pause(LONG_PAUSE);
  } while (turn === turns.elsewhere);
}

// Show the searches of the job that is now in the form, in place of any others.
export function showSearches() {
  for (const kind of KINDS) attempt(() => follow(kind), one(`#${kind}`));
  lookElsewhere();
}

// Start a search of the job in the form. `keep` is called once the job holds the search's id.
export async function search(kind, more, keep) {
  const { searches } = job; // the form may hold another job by the time of the reply
  job.untouched = false;
  let begun;
  try {
    begun = await ask(`/${kind}`, { ...forTheServer(), ...more });
    searches[kind] = begun.id;
    keep();
  } finally {
    lookElsewhere();
  }
  if (searches === job.searches) await follow(kind, begun);
}
