// Keeps the page in step with the service, through any restart of it.

import { drawChart } from "./chart.js";
import { Floor } from "./floor.js";
import { showAlerts, showCameras, showCounts, showMeanLoss, showSite, showStatus } from "./panels.js";
import { Tallies } from "./tallies.js";

const PATIENCE_MS = 4000;

const ask = (path) => fetch(path, { signal: AbortSignal.timeout(PATIENCE_MS) });
const askJson = async (path) => (await ask(path)).json();

let floor = null;
let tallies = null;
let stream = null;
let newest = null;
let heardAt = 0;

async function refresh() {
  const paths = ["api/site", "api/health", "api/alerts", "api/history", "api/totals"];
  const [site, health, alerts, history, totals] = await Promise.all(paths.map(askJson));
  if (JSON.stringify(site) !== JSON.stringify(floor?.site)) {
    floor = new Floor(document.getElementById("floor"), site);
    tallies = new Tallies(site);
    // What the stream last said may be of another site.
    newest = null;
    showSite(site);
  }
  showStatus(health.status);
  showCameras(health.cameras);
  showAlerts(alerts);
  tallies.showTotals(totals, alerts.active);
  showMeanLoss(history);
  drawChart(document.getElementById("chart"), history, site);
  // A connection that died unannounced would otherwise freeze the figures for good.
  if (!stream || performance.now() - heardAt > PATIENCE_MS) listen();
}

function listen() {
  stream?.close();
  stream = new EventSource("api/stream");
  heardAt = performance.now();
  stream.onmessage = ({ data }) => {
    heardAt = performance.now();
    newest = JSON.parse(data);
    floor.addPeople(newest.occupancy.frame, newest.people);
  };
}

async function refreshFloor() {
  if (document.hidden || !floor) return;
  const reply = await ask("api/heightmap.png");
  if (!reply.ok) return;
  const extent = reply.headers.get("pedway-extent").split(",").map(Number);
  const image = await createImageBitmap(await reply.blob());
  floor.draw(Number(reply.headers.get("pedway-frame")), image, extent);
  image.close();
}

/** Runs `task` for ever, one at a time, with `pauseMs` between. */
async function repeat(pauseMs, task, onFailure = () => {}) {
  await task().catch(onFailure);
  setTimeout(repeat, pauseMs, pauseMs, task, onFailure);
}

function paint() {
  requestAnimationFrame(paint);
  if (!newest) return;
  showCounts(newest, floor.site);
  tallies.showNow(newest.counts);
  newest = null;
}

repeat(1000, refresh, () => showStatus("offline"));
repeat(30, refreshFloor);
paint();
