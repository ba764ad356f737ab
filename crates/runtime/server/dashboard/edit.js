// The site editor: shapes over the live floor, what they would have counted, and saving them.

import { askHeights, askJson, faultText, repeat } from "./api.js";
import { routeColour } from "./canvas.js";
import { byId, element, show, showName, whole } from "./dom.js";
import { Drawing, KINDS } from "./drawing.js";
import { Floor } from "./floor.js";

const PATIENCE_MS = 30_000;

/** The floor is shown this far beyond the area, as routes reach over its edge. */
const MARGIN_M = 1.1;

const HINTS = {
  lines: "Drag from one end to the other, or press each. The arrow will show which way is forward.",
  adding: "Press each corner in turn, then the first again or Done.",
  shape: "Drag the shape, a corner, or the dot on a side for a new corner. A corner dragged onto another is removed.",
  area: "Press a shape to choose it. Drag a corner of the area to resize it.",
};

// It stays in this page's memory alone. No cookie carries it, so no other page can borrow it.
let token = location.hash.slice(1);
history.replaceState(null, "", location.pathname);

let [site, drawing, revision, heights, preview] = [];
/** The shapes after each change, as JSON. The first are those of the file. */
let versions = [];
let [previews, isRefused] = [0, false];

function askEditor(path, body) {
  const headers = { Authorization: `Bearer ${token}`, "Content-Type": "application/json" };
  return askJson(`api/edit${path}`, body ? { method: "POST", headers, body: JSON.stringify(body) } : { headers }, PATIENCE_MS);
}

const showFault = (error) => show("banner", faultText(error));

async function load() {
  const [stored, running] = await Promise.all([askEditor(""), askJson("api/site")]);
  [site, revision, versions] = [running, stored.revision, [JSON.stringify(stored.shapes)]];
  document.body.classList.remove("locked");
  const grown = ([low, high]) => [low - MARGIN_M, high + MARGIN_M];
  const floor = new Floor(byId("floor"), site, { x: grown(stored.shapes.area.x), y: grown(stored.shapes.area.y) });
  drawing = new Drawing(floor, stored.shapes, { onChange, onChoice: showShapes });
  paint();
  showShapes();
  await tryShapes();
}

function onChange() {
  const now = JSON.stringify(drawing.shapes);
  if (now !== versions.at(-1)) {
    versions.push(now);
    show("saved", "");
    tryShapes();
  }
  showShapes();
}

/** Has the service check the shapes, and count the last minutes with them. */
async function tryShapes() {
  const request = ++previews;
  const [answer, fault] = await askEditor("/preview", { revision, shapes: JSON.parse(versions.at(-1)) }).then((answer) => [answer], (error) => [null, error]);
  if (request !== previews) return;
  [preview, isRefused] = [answer ?? { trails: preview?.trails }, Boolean(fault)];
  show("banner", fault ? faultText(fault) : "");
  showCounts();
}

function showShapes() {
  const { shapes, chosen, isAdding } = drawing;
  const row = (kind, shape, index) => {
    const name = element("input", { value: shape.name, ariaLabel: `Name of the ${kind.slice(0, -1)}` });
    name.onfocus = () => markChosen(Object.assign(drawing, { chosen: { kind, shape }, isAdding: false }));
    name.onchange = () => ((shape.name = name.value.trim()), setTimeout(onChange));
    if (kind === "routes") name.style.color = routeColour(index);
    const button = (text, change) => element("button", { onclick: () => (change(), onChange()) }, text);
    const remove = button("Remove", () => (shapes[kind].splice(index, 1), (drawing.chosen = null)));
    const flip = kind === "lines" ? [button("Flip", () => shape.points.reverse())] : [];
    const item = element("li", {}, element("small", {}, kind.slice(0, -1)), name, element("output", {}), ...flip, remove);
    return Object.assign(item, { kind, shape });
  };
  // The list is left alone while a name is being typed.
  const isTyping = byId("shapes").contains(document.activeElement) && document.activeElement.tagName === "INPUT";
  if (!isTyping) byId("shapes").replaceChildren(...KINDS.flatMap((kind) => shapes[kind].map((shape, index) => row(kind, shape, index))));
  byId("finish").hidden = !isAdding;
  markChosen({ chosen, isAdding });
  showCounts();
}

function markChosen({ chosen, isAdding }) {
  for (const item of byId("shapes").children) item.classList.toggle("chosen", item.shape === chosen?.shape);
  show("hint", isAdding ? (HINTS[chosen.kind] ?? HINTS.adding) : chosen ? HINTS.shape : HINTS.area);
}

function showCounts() {
  const { totals, secs, doubts = [] } = preview ?? {};
  const words = {
    routes: (count) => `${whole(count)} people`,
    lines: ({ forward, backward }) => `${whole(forward)} forward, ${whole(backward)} back`,
    zones: ({ visits }) => `${whole(visits)} visits`,
  };
  for (const item of byId("shapes").children) {
    const { kind, shape: { name } } = item;
    item.querySelector("output").textContent = totals && Object.hasOwn(totals[kind], name) ? words[kind](totals[kind][name]) : "–";
  }
  show("preview-title", totals ? `In the last ${Math.round(secs)} s these would have counted, of ${whole(totals.people)} people` : "What would have been counted");
  show("doubts", doubts.join(". "));
  byId("undo").disabled = versions.length < 2;
  byId("save").disabled = versions.length < 2 || isRefused;
}

function paint() {
  const { floor, shapes } = drawing;
  const routes = shapes.routes.map(({ name, points }) => ({ name, zone: points }));
  const zones = shapes.zones.map(({ name, points }) => ({ name, polygon: points }));
  floor.site = { ...site, area: shapes.area, routes, lines: shapes.lines, zones };
  floor.drawTrails(heights, preview?.trails ?? []);
  drawing.drawHandles();
}

async function save() {
  byId("save").disabled = true;
  const { earlier } = await askEditor("", { revision, shapes: JSON.parse(versions.at(-1)) });
  await load();
  show("saved", `Saved, and counting. The earlier site is ${earlier}`);
}

for (const kind of KINDS) byId(`add-${kind}`).onclick = () => drawing.begin(kind);
byId("finish").onclick = () => drawing.finish();
byId("save").onclick = () => save().catch(showFault);
byId("undo").onclick = () => {
  versions.pop();
  Object.assign(drawing, { shapes: JSON.parse(versions.at(-1)), chosen: null, isAdding: false });
  showShapes();
  tryShapes();
};
byId("unlock").onsubmit = (event) => {
  event.preventDefault();
  token = byId("token").value.trim();
  load().catch(showFault);
};
window.addEventListener("beforeunload", (event) => versions.length > 1 && event.preventDefault());
window.addEventListener("keydown", ({ key }) => key === "Escape" && drawing?.finish());
// The canvas takes no focus by itself, and a name counts only once its field has lost it.
byId("floor").addEventListener("pointerdown", () => document.activeElement.blur(), { capture: true });
byId("floor").addEventListener("pointermove", ({ buttons }) => buttons && paint());

askJson("api/site").then((running) => {
  showName(running, "Edit");
  if (!running.editable) show("banner", "Editing is off. Start the run with --edit-token-file, or use pedway edit");
}, showFault);
if (token) load().catch(showFault);
repeat(5000, async () => drawing && !document.hidden && tryShapes());
repeat(100, async () => {
  if (!drawing || document.hidden) return;
  paint();
  const newest = await askHeights();
  heights?.image.close();
  heights = newest;
});
