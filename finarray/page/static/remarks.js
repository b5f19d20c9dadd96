// Remarks under the fields, on whatever the page takes to be so without its having been typed.

import { controls, one, setText } from "./fields.js";
import { replacementOf, textsAside } from "./rivals.js";
import { showUnit } from "./units.js";

// Return, by key, what is assumed for a blank material or wall; and the one to warn of, if any.
function blanks(draft) {
  const has = (...names) => Object.keys(draft).some((key) => names.some((name) => `${key}.`.startsWith(`${name}.`)));
  const metal = (key) => [draft[key], draft[`${key}.name`]].filter((text) => /^\w/.test(text ?? "")).map((text) => `, ${text}`)[0] ?? "";
  const general = has("material") && `Blank, so it is the general material${metal("material")}.`;
  const base = has("wall") ? "wall" : "tube";
  const isSolid = draft["inside.surface"] === "end";
  const hasWall = has("wall.thickness", "tube.wall_thickness", "tube.inner_radius", "tube.inner_diameter", "tube.pipe");
  const remarks = {};
  let warning = "";
  if (general && !has("fins.material")) remarks["fins.material"] = general;
  if ((hasWall || isSolid) && !has(`${base}.material`)) {
    const ofFins = !general && has("fins.material") && `the fins' material${metal("fins.material")}`;
    remarks[`${base}.material`] = ofFins ? `Blank, so it is ${ofFins}.` : general;
    if (ofFins) warning = `The ${base}'s material is blank, so it is taken to be ${ofFins}.`;
  }
  const isListed = /,\s/.test(draft["fins.height"] ?? draft["fins.length"] ?? "");
  if (has("fins.thickness") && !isListed && !has("fins.count", "fins.pitch", "fins.per_length", "fins.positions", "fins.zones")) {
    for (const key of ["count", "pitch", "per_length"]) remarks[`fins.${key}`] = "Blank, so there is only one fin.";
  }
  if (!hasWall && !isSolid && has("tube.outer_diameter", "tube.outer_radius")) {
    remarks["tube.wall_thickness"] = "Blank, so the tube has no wall.";
  }
  return { remarks: { ...remarks, "outside.orientation": orientationRemark(draft, base) }, warning };
}

// Return how the part stands if that is left blank, and say so if its air flow has to be solved.
function orientationRemark(draft, base) {
  const [given, method] = ["orientation", "still_air"].map((key) => draft[`outside.${key}`]?.toLowerCase());
  const isStill = ["true", "yes", "flow"].includes(method) || parseFloat(draft["outside.wind"]) === 0;
  const stands = given ?? (method === "flow" || base === "wall" ? "vertical" : "horizontal");
  const slow = isStill && stands === "vertical" ? "The air's flow is solved, which is slow." : "";
  return `${given ? "" : `Blank, so the ${base} is ${stands}.`} ${slow}`.trim();
}

// Bring each field's unit and remark up to date with the draft that the form holds.
export function showRemarks(draft) {
  const { remarks, warning } = blanks(draft);
  for (const [key, text] of Object.entries(textsAside())) {
    const label = replacementOf(key)?.labels[0].textContent;
    remarks[key] = `Was ${text}.${label ? ` Empty “${label}” to have it back.` : ""}`;
  }
  for (const input of controls()) {
    const kept = showUnit(input).join(" and ");
    const place = document.getElementById(`${input.id}-remark`);
    if (place) setText(place, kept ? `In ${kept}, as before. For another unit, type it.` : remarks[input.name] || "");
  }
  one("#assumed").textContent = warning;
  one("#assumed").hidden = !warning;
}
