// Keeps the page in step with the service, through any restart of it.

import { ask, askHeights, askJson, repeat } from "./api.js";
import { drawChart } from "./chart.js";
import { Floor } from "./floor.js";
import { showAlerts, showCameras, showCounts, showMeanLoss, showSite, showStatus } from "./panels.js";
import { Tallies } from "./tallies.js";

/** A stream that is silent for this long is opened again. */
const PATIENCE_MS = 4000;

let floor = null;
let tallies = null;
let stream = null;
let newest = null;
let heardAt = 0;
let status = "offline";

async function refresh() {
  // Health answers 503 when it is down, and says so all the same.
  const askHealth = async () => (await ask("api/health")).json();
  const [health, site, alerts, history, totals] = await Promise.all([askHealth(), ...["site", "alerts", "history", "totals"].map((path) => askJson(`api/${path}`))]);
  if (JSON.stringify(site) !== JSON.stringify(floor?.site)) {
    floor = new Floor(document.getElementById("floor"), site);
    tallies = new Tallies(site);
    // What the stream last said may be of another site.
    newest = null;
    showSite(site);
  }
  showStatus((status = health.status));
  showCameras(health.cameras);
  showAlerts(alerts);
  tallies.showTotals(totals, alerts.active);
  showMeanLoss(history);
  drawChart(document.getElementById("chart"), history, site);
  if (status === "finished") return showFinished(history.at(-1));
  // A connection that died unannounced would otherwise freeze the figures for good.
  if (!stream || performance.now() - heardAt > PATIENCE_MS) listen();
}

/** With nothing live to show, the floor has the heat of the whole run. */
async function showFinished(occupancy) {
  if (occupancy) showCounts({ occupancy }, floor.site);
  floor.drawHeat(await askJson("api/heat"));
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
  if (document.hidden || ["offline", "finished"].includes(status)) return;
  const heights = await askHeights();
  floor.drawLive(heights);
  heights.image.close();
}

function paint() {
  requestAnimationFrame(paint);
  if (!newest) return;
  showCounts(newest, floor.site);
  tallies.showNow(newest.counts);
  newest = null;
}

repeat(1000, refresh, () => showStatus((status = "offline")));
repeat(30, refreshFloor);
paint();
