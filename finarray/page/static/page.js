// What happens when the user types or presses a button. All results come from the server.

import { suggestBounds } from "./bounds.js";
import { all, control, controls, one } from "./fields.js";
import { ambiguities, changeSystem, chooserChanged, goTo, kindChanged, missingBounds, read, rearrange } from "./form.js";
import { addFile, begin, first, forTheServer, goBack, job, jobWithSearch, keep, resume, revise } from "./jobs.js";
import { BLANK, unmet } from "./kinds.js";
import { UP_TO_DATE, attempt, forgetFaults, linkTo, listFaults, notice, say, showFaults } from "./messages.js";
import { placePictures, showPictures, showView } from "./pictures.js";
import { showRemarks } from "./remarks.js";
import { settleRivals } from "./rivals.js";
import { elsewhere, found, markOutdated, search, showSearches } from "./searches.js";
import { Refusal, ask, hand, post } from "./server.js";
import { listSweepable, markSweep, pinSweep, swept } from "./sweep.js";
import { setUpTables } from "./tables.js";
import { rememberUnits, systemNow } from "./units.js";
import { isChosen, withItsRivals } from "./ways.js";

const page = String(Math.random());
const RETRY = 2000; // ms between tries while the server does not answer
const NOTICE = 6000; // ms for which a saved file is mentioned
const PAUSE = 200; // ms after the last key before a rating begins
let edition = 0; // counts the edits, so that a late reply is known for what it is
let timer;
let drawings = {}; // the rating's pictures that need no solve
let solved = {}; // its others, which come last
let wasCutOff = false; // whether the server has failed to answer

const refuse = (faults) => {
  if (faults.length) throw new Refusal(faults);
};
const ofTheTube = ({ key }) => !/^(optimize\.|sweep$)/.test(key);

// Rating as one types.

// Show the rating's pictures. Until there is a rating, the drawings stand alone.
function showRatingPictures(areFresh) {
  const isRated = one("#rating").childElementCount > 0;
  showPictures(one("#sketch"), isRated ? {} : drawings);
  if (!isRated) return;
  const [first] = Object.entries(solved);
  placePictures(one("#rating"), { ...Object.fromEntries(first ? [first] : []), ...drawings, ...solved });
  for (const image of areFresh ? [] : all("#rating img")) image.classList.toggle("stale", image.alt in solved);
}

function showRating(html) {
  const box = one("#rating");
  const opened = all("details", box).map((each) => each.open);
  box.innerHTML = html; // the server has escaped the user's text
  all("details", box).forEach((each, index) => (each.open = opened[index] ?? false));
  box.classList.remove("stale");
  showRatingPictures(false);
  one("#glance").textContent = box.querySelector(".headline p").textContent;
}

// Bring all that follows from the form up to date, but for the rating.
function refresh() {
  showRemarks(read());
  listSweepable();
  if (!keep()) say("This browser cannot keep what you type over a reload.");
  markOutdated();
}

function edited(pause = PAUSE) {
  refresh();
  edition += 1;
  one("#rating").classList.add("stale");
  say("Rating…");
  clearTimeout(timer);
  timer = setTimeout(rate, pause, edition);
}

async function rate(asked) {
  const body = { ...forTheServer(), page };
  const current = () => asked === edition;
  let drawn = false;
  const wanting = unmet(body.draft).map((key) => withItsRivals(key).find(isChosen) ?? key);
  one("#wanting").hidden = !wanting.length;
  all("#rating, #sketch").forEach((each) => (each.hidden = wanting.length > 0));
  if (wanting.length) {
    one("#wanting").replaceChildren("To rate it, fill in", ...wanting.flatMap((key, n) => [n ? "; " : " ", linkTo(key)]), ".");
    showFaults([]);
    one("#glance").textContent = "Not rated: see why";
    return say("Not rated");
  }
  try {
    refuse(ambiguities().filter(ofTheTube));
    ask("/sketch", body).then(
      ({ pictures }) => current() && ((drawings = pictures), showRatingPictures(drawn)),
      () => current() && one("#sketch").classList.add("stale"), // the rating tells of the same faults
    );
    const { html } = await ask("/rate", body);
    if (!current()) return;
    showFaults([]);
    showRating(html);
    say(UP_TO_DATE);
    if (wasCutOff) serverIsBack();
    const { pictures } = await ask("/pictures", body);
    if (!current()) return;
    [solved, drawn] = [pictures, true];
    showRatingPictures(true);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    if (!current()) return;
    showFaults(error.faults);
    if (error.faults.some((fault) => fault.passes)) tryAgainSoon();
    if (one("#rating").classList.contains("stale")) {
      say("Not rated");
      one("#glance").textContent = "Not rated: see why";
    }
  }
}

function tryAgainSoon() {
  wasCutOff = true;
  clearTimeout(timer);
  timer = setTimeout(rate, RETRY, edition);
}

// It may be another run of the server, which has none of the searches.
function serverIsBack() {
  wasCutOff = false;
  for (const form of all("#design, #sweep")) forgetFaults(form, true);
  showSearches();
}

// Run some work and show what is refused, as `attempt` does. Then watch for a server that has gone.
const tryTo = (work, form) =>
  attempt(() => Promise.resolve(work()).catch((error) => {
    if (error.faults?.some((fault) => fault.passes)) tryAgainSoon();
    throw error;
  }), form);

// Changing the job.

// Call this when the form holds another job, so that nothing of the last one stays in sight.
function jobChanged() {
  [drawings, solved] = [{}, {}];
  all("#rating, #sketch").forEach((each) => each.replaceChildren());
  for (const form of all("main form")) forgetFaults(form);
  showSearches();
  edited(0);
}

function load(next) {
  begin(next);
  jobChanged();
}

const start = (name, system = systemNow()) => load({ draft: first.drafts[system][name], untouched: true, starter: name });

// Only what the search has changed is taken, so that edits made since then stay.
function adopt() {
  const entries = Object.entries({ ...read(), ...found.design.changes });
  revise(Object.fromEntries(entries.filter(([, text]) => text)));
  jobChanged();
  showTab("rate");
  one("[data-tab=rate]").focus();
}

// Open the job whose search is running, as after its own tab has been closed.
function takeUp() {
  const { id, kind, draft, files } = elsewhere;
  load(jobWithSearch(id) ?? { draft, files, searches: { [kind]: id } });
  showTab(kind);
}

// Upload a file for the field of this key. A job's files are told apart by their names.
async function upload(file, key) {
  const owner = job;
  const other = controls().find((each) => each.name !== key && each.name.endsWith(".file") && read()[each.name] === file.name);
  if (other) refuse([{ key, cause: `${other.name} has a file called ${file.name} already; rename one of them` }]);
  const { name, id } = await hand("/upload", file);
  if (owner !== job) return;
  addFile(name, id);
  const input = goTo(key);
  input.value = name;
  input.dispatchEvent(new Event("input", { bubbles: true }));
}

// Designs, sweeps and files.

function onSubmit(kind, faults, more) {
  one(`#${kind}`).onsubmit = (event) => {
    event.preventDefault();
    beginSearch(kind, faults, more);
  };
}

function beginSearch(kind, faults, more) {
  forgetFaults(one(`#${kind}`));
  tryTo(async () => {
    refuse(faults());
    const sent = more();
    if (sent) await search(kind, sent, refresh);
  }, one(`#${kind}`));
}

const stop = (id) => post("/stop", { search: id });

function showTab(name) {
  all("[data-tab]").forEach((tab) => tab.setAttribute("aria-pressed", tab.dataset.tab === name));
  all("[data-panel]").forEach((panel) => (panel.hidden = panel.dataset.panel !== name));
  sessionStorage.tab = name;
  listFaults();
  say();
}

// Show a button as busy during some work, which returns what to say for a moment afterward.
async function busy(button, meanwhile, work) {
  if (button.ariaDisabled) return;
  button.ariaDisabled = "true";
  notice(meanwhile);
  try {
    notice(await work({ ...forTheServer(), search: found[button.dataset.of]?.id ?? "" }), NOTICE);
  } catch (error) {
    notice();
    if (button.dataset.of) showSearches(); // it may be gone
    throw error;
  } finally {
    button.ariaDisabled = null;
  }
}

const view = (button) => busy(button, "Preparing the view…", (body) => showView(ask("/view", body)));

const download = (button) =>
  busy(button, "Preparing the file…", async (body) => {
    if (!button.dataset.of) refuse(ambiguities().filter((fault) => ofTheTube(fault) || button.dataset.download === "case.yaml"));
    const reply = await post(`/download/${button.dataset.download}`, body);
    const header = reply.headers.get("Content-Disposition");
    const name = /filename\*=UTF-8''([^;]+)/.exec(header) ?? /filename="?([^";]+)/.exec(header);
    const link = document.createElement("a");
    link.href = URL.createObjectURL(await reply.blob());
    link.download = decodeURIComponent(name[1]);
    link.click();
    setTimeout(URL.revokeObjectURL, 60000, link.href);
    const faulty = !one("#wanting").hidden || !one("#trouble").hidden;
    return `Saved ${link.download}${faulty && !button.dataset.of ? "; see what is still wrong with it below" : ""}`;
  });

// Wiring.

const formOf = (button) => one(`#${button.dataset.of ?? button.form?.id ?? "case"}`);
const onClick = (selector, act) => all(selector).forEach((each) => (each.onclick = () => tryTo(() => act(each), formOf(each))));

function onFile(selector, act) {
  for (const input of all(selector)) {
    input.onchange = () => attempt(async () => {
      const [file] = input.files;
      if (file) await act(file, input).finally(() => (input.value = ""));
    });
  }
}

one("main").addEventListener("input", ({ target }) => (job.untouched &&= target.type === "file" || target.name === "units"), true);
one("main").addEventListener("focusin", ({ target }) => target.name && rememberUnits(target));
one("main").addEventListener("beforeinput", ({ target }) => {
  if (target.name && target.selectionStart !== target.selectionEnd) rememberUnits(target);
});
one("#case").oninput = ({ target }) => {
  if (target.name === "units" && job.starter && job.untouched) return start(job.starter, target.value || "si"), control("units").focus();
  if (target.dataset.kind) kindChanged(target.dataset.kind);
  else if (target.dataset.set) chooserChanged(target).focus();
  else if (target.name) settleRivals(target);
  else return; // a file was chosen
  if (target.name === "units") pinSweep();
  for (const form of all("#design, #sweep")) forgetFaults(form);
  changeSystem();
  edited();
};
one("#case").onsubmit = (event) => event.preventDefault();
one("#design").oninput = ({ target }) => {
  if (target.checked) suggestBounds(target.closest(".range"));
  if (target.name === "optimize.objective") {
    control("optimize.method").value ||= "gradient"; // it is the quickest
    rearrange();
  }
  forgetFaults(one("#design"));
  refresh();
};
one("#sweep").oninput = () => (markSweep(""), forgetFaults(one("#sweep")), refresh());
const faultsOfTheDesign = () => [...ambiguities().filter(({ key }) => key !== "sweep"), ...missingBounds()];
onSubmit("design", faultsOfTheDesign, () => ({}));
onClick("#go-on", () => beginSearch("design", faultsOfTheDesign, () => ({ after: found.design.id })));
onClick("[data-view]", view);
setUpTables((work) => tryTo(() => work));
onSubmit("sweep", () => ambiguities().filter(ofTheTube), swept);
onClick("[data-start]", (button) => start(button.dataset.start));
onClick("[data-tab]", (button) => showTab(button.dataset.tab));
onClick("[data-stop]", (button) => stop(job.searches[button.form.id]));
onClick("#stop-elsewhere", () => stop(elsewhere.id));
onClick("#take-up", takeUp);
onClick("#blank", () => load({ draft: read().units ? { units: read().units } : {}, kinds: BLANK, untouched: true }));
onClick("[data-download]", download);
onClick("#open", () => one("#case-file").click());
onClick("#undo", () => (goBack(), jobChanged()));
onClick("#again", () => edited(0));
onClick("#adopt", adopt);
onFile("#case-file", async (file) => load(await hand("/open", file)));
onFile("[data-upload]", (file, input) => upload(file, input.dataset.upload));

resume();
showTab(sessionStorage.tab ?? "rate");
jobChanged();
