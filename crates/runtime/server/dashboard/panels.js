// The figures and lists.

import { clockText, parseTime, useTimeZone } from "./canvas.js";
import { byId, element, show, showName } from "./dom.js";

const STATUS = { ok: "Live", degraded: "Degraded", down: "No frames", offline: "Not connected", finished: "Finished" };

const percent = (share) => `${Math.round(100 * share)}%`;

/** At a one-way fork the page leads with the split. */
export const isFork = ({ one_way, routes }) => one_way && routes.length === 2;

/** Glow's parameters are of one-way traffic, and would mislead at any other site. */
export const showsModel = ({ one_way, model_fitted }) => model_fitted || (one_way && model_fitted === false);

export function showSite(site) {
  const { timezone, routes, lines, zones, model_fitted } = site;
  useTimeZone(timezone);
  showName(site);
  document.body.classList.toggle("no-split", !isFork(site));
  document.body.classList.toggle("no-model", !showsModel(site));
  document.body.classList.toggle("unfitted", model_fitted === false);
  const rows = routes.length + lines.length + zones.length;
  document.body.classList.toggle("no-tallies", rows === 0);
  document.body.classList.toggle("long-tallies", rows > (isFork(site) ? 2 : 8));
  show("chart-title", routes.length ? "People heading for each route" : "People in the area");
  if (!isFork(site)) return;
  show("name-a", `Route ${routes[0].name}`);
  show("name-b", `Route ${routes[1].name}`);
  show("chart-title", `People heading for route ${routes[0].name}`);
}

export function showCounts({ occupancy, throughput_lost }, site) {
  const { area, routes } = site;
  const { time, n, n_a_live, n_b_live, n_a_expected, n_a_low, n_a_high } = occupancy;
  show("clock", clockText(parseTime(time), "short"));
  show("n", n);
  show("density", `${(n / (area.x[1] - area.x[0]) / (area.y[1] - area.y[0])).toFixed(1)} people/m²`);
  if (!isFork(site) || n_a_expected === null) return;
  show("n-a", n_a_live);
  show("n-b", n_b_live);
  show("lost", percent(throughput_lost ?? 0));
  const expected = `Model: ${n_a_expected.toFixed(1)} on ${routes[0].name}, likely ${n_a_low} to ${n_a_high}`;
  const choosing = n_a_live + n_b_live;
  show("expected", choosing > 0 ? expected : `Nobody heads for ${routes[0].name} or ${routes[1].name}`);
  const share = (count) => percent(count / Math.max(choosing, 1));
  byId("band").parentNode.classList.toggle("empty", choosing === 0);
  byId("share-a").style.width = share(n_a_live);
  Object.assign(byId("band").style, { left: share(n_a_low), width: share(n_a_high - n_a_low) });
}

/** Weighted by the people who bore it, so that an empty area does not dilute the loss. */
export function showMeanLoss(history) {
  const sum = (value) => history.reduce((total, row) => total + value(row), 0);
  const [people, minutes] = [sum((row) => row.n), Math.ceil(history.length / 60)];
  show("lost-mean", people ? `${percent(sum((row) => row.n * (row.throughput_lost ?? 0)) / people)} over the last ${minutes} min` : "");
}

export function showStatus(status) {
  document.body.dataset.status = status;
  show("status", STATUS[status]);
}

export function showCameras(cameras) {
  const tile = ({ id, status, fps, fault }) => {
    const detail = element("small", {}, status === "down" ? "down" : `${fps.toFixed(0)} Hz`);
    return element("li", { className: status, title: fault ?? "" }, id, detail);
  };
  byId("cameras").replaceChildren(...cameras.map(tile));
  show("cameras-ok", `${cameras.filter(({ status }) => status !== "down").length} of ${cameras.length}`);
}

export function showAlerts({ active, events }) {
  show("banner", active.map(({ message }) => message).join("  ·  "));
  const line = ({ time, message }) => element("li", { title: message }, element("time", {}, clockText(parseTime(time))), message);
  byId("events").replaceChildren(...events.slice(-12).reverse().map(line));
}
