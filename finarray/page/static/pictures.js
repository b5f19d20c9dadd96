// Pictures with their titles, each of which can be saved or enlarged; and the view that can be turned.

import { make, one } from "./fields.js";
import { Refusal } from "./server.js";

const TURN = Math.PI / 12; // for each press of an arrow key
let plotly; // the promise of its script, which is loaded when it is first wanted

function enlarge(title, hint, ...content) {
  one("#large-title").textContent = title;
  one("#large-hint").textContent = hint;
  one("#large-content").replaceChildren(...content);
  one("#large").showModal();
}

function figureOf([title, src]) {
  const save = make("a", { href: src, download: `${title.toLowerCase().replace(/\W+/g, "-")}.png`, ariaLabel: `Save “${title}”` }, "Save");
  const larger = () => enlarge(title, "", make("img", { alt: `${title}, enlarged`, src }));
  const more = make("button", { type: "button", ariaLabel: `Enlarge “${title}”`, onclick: larger }, "Enlarge");
  return make("figure", {}, make("figcaption", {}, make("span", {}, title), more, save), make("img", { alt: title, src, onclick: larger }));
}

export function showPictures(box, pictures) {
  box.replaceChildren(...Object.entries(pictures).map(figureOf));
  box.classList.add("pictures");
  box.classList.remove("stale");
}

// Put the first picture beside a result's answer, and the others in their place further down.
export function placePictures(result, pictures) {
  const [first, ...others] = Object.entries(pictures);
  showPictures(result.querySelector("[data-main-picture]"), Object.fromEntries(first ? [first] : []));
  showPictures(result.querySelector("[data-pictures]"), Object.fromEntries(others));
}

function loadPlotly() {
  plotly ??= new Promise((onload, refuse) => {
    const onerror = () => ((plotly = undefined), refuse(new Refusal([{ key: "", cause: "The 3-D view could not be loaded." }])));
    document.head.append(make("script", { src: "/plotly.js", onload, onerror }));
  });
  return plotly;
}

const vector = ([x, y, z], length = 1) => ({ x: x * length, y: y * length, z: z * length });

// Turn the eye about the axis that is up, by Rodrigues's formula.
function turned(eye, up, angle) {
  const [e, u] = [eye, up].map(({ x, y, z }) => [x, y, z]);
  const along = e.reduce((sum, each, n) => sum + each * u[n], 0) * (1 - Math.cos(angle));
  const across = (n) => u[(n + 1) % 3] * e[(n + 2) % 3] - u[(n + 2) % 3] * e[(n + 1) % 3];
  return vector(e.map((each, n) => each * Math.cos(angle) + across(n) * Math.sin(angle) + u[n] * along));
}

// Show a body in 3-D. `wanted` is the promise of what `Scene.as_triangles` gives.
export async function showView(wanted) {
  const [body] = await Promise.all([wanted, loadPlotly()]);
  const { points: [x, y, z], triangles: [i, j, k], span: [cmin, cmax], colours, units } = body;
  const view = make("div", { className: "view" });
  enlarge(body.title, "Drag it, or press ← or →, to turn it. Scroll to zoom.", view);
  const colorscale = colours.flatMap((colour, band) => [[band / colours.length, colour], [(band + 1) / colours.length, colour]]);
  const surface = {
    type: "mesh3d", x, y, z, i, j, k, intensity: body.degrees, cmin, cmax, colorscale, flatshading: true,
    colorbar: { title: { text: units.temperature }, thickness: 16, len: 0.8 },
    lighting: { ambient: 0.75, diffuse: 0.45, specular: 0.05, facenormalsepsilon: 0 },
    hovertemplate: `%{intensity:.1f} ${units.temperature}<extra></extra>`,
  };
  const sizes = [x, y, z].map((each) => each.reduce((a, b) => Math.max(a, b)) - each.reduce((a, b) => Math.min(a, b)));
  const axes = Object.fromEntries([..."xyz"].map((name) => [`${name}axis`, { title: { text: `${name}, ${units.size}` }, showspikes: false }]));
  const camera = { eye: vector(body.seen_from, 2.1 / Math.hypot(...body.seen_from)), up: vector(body.up), projection: { type: "orthographic" } };
  const scene = { ...axes, camera, dragmode: "orbit", aspectmode: "manual", aspectratio: vector(sizes, 2 / Math.hypot(...sizes)) };
  const buttons = [["toImage", "resetCameraLastSave3d"]];
  await Plotly.newPlot(view, [surface], { scene, margin: { l: 0, r: 0, t: 0, b: 0 } }, { responsive: true, displaylogo: false, displayModeBar: true, modeBarButtons: buttons });
  one("#large").onkeydown = ({ key }) => {
    const { eye, up } = view.layout.scene.camera;
    const angle = { ArrowLeft: TURN, ArrowRight: -TURN }[key];
    if (angle) Plotly.relayout(view, { "scene.camera.eye": turned(eye, up, angle) });
  };
  one("#large").onclose = () => (Plotly.purge(view), (one("#large").onkeydown = one("#large").onclose = null));
}
