// The bounds that the page suggests when a size is ticked: half to twice its present value.

import { control } from "./fields.js";
import { read } from "./form.js";
import { setField } from "./units.js";

const WHOLE = ["rows", "count", "tubes_per_row", "passes", "circuits"];
const METRES = { mm: 1e-3, cm: 1e-2, m: 1, in: 0.0254, ft: 0.3048, "per m": 1, fpi: 1 / 0.0254 };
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

// Return the number and the unit of the first of these fields that holds a plain quantity.
function quantity(draft, keys) {
  const [, number, unit] = /^\[?(\d*\.?\d+) *([a-z/ ]*?)(,.*)?$/i.exec(keys.map((key) => draft[key]).find(Boolean) ?? "") ?? [];
  return number && !/bwg|sfpm/i.test(unit) ? [Number(number), unit] : undefined;
}

// Return a size's present value as a number and a unit, even if the form gives it in another way.
function present(size, draft) {
  const typed = quantity(draft, PRESENT[size] ?? ["fins", "fins.outline", "outside.crossflow"].map((s) => `${s}.${size}`));
  const inSI = (...keys) => ((found) => found && found[0] * METRES[found[1]])(quantity(draft, keys));
  const span = inSI("tube.length", "wall.length", "base.width");
  const pitch = inSI("fins.pitch") || 1 / inSI("fins.per_length") || span / draft["fins.count"];
  const diameter = inSI("tube.outer_diameter") || 2 * inSI("tube.outer_radius");
  const unit = draft.units === "us" ? "in" : "mm";
  const metres = { pitch, tube_diameter: diameter, height: (inSI("fins.outer_diameter") - diameter) / 2, position: span / 2 }[size];
  const number = { count: span / pitch, rows: 1, passes: 1, velocity: 3 }[size];
  return typed ?? (metres ? [metres / METRES[unit], unit] : number ? [number, size === "velocity" ? "m/s" : ""] : undefined);
}

export function suggestBounds(range) {
  const size = range.dataset.range.split(".").pop();
  const [value, unit] = size === "tip_ratio" ? [0.5, ""] : (present(size, read()) ?? []);
  for (const [end, factor] of [["min", size === "position" ? 0 : 0.5], ["max", 2]]) {
    const input = control(`${range.dataset.range}.${end}`);
    if (!value || input.value) continue;
    const bound = WHOLE.includes(size) ? Math.ceil(value * factor) : Number((value * factor).toPrecision(3));
    setField(input, `${bound} ${unit}`.trim());
  }
}
