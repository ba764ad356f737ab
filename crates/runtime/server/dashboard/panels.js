// The figures and lists. Names come from the site file, so they are only ever set as text.

import { clockText, parseTime } from "./canvas.js";

const STATUS = { ok: "Live", degraded: "Degraded", down: "No frames", offline: "Not connected" };

const byId = (id) => document.getElementById(id);
const percent = (share) => `${Math.round(100 * share)}%`;

function show(id, text) {
  if (byId(id).textContent !== `${text}`) byId(id).textContent = text;
}

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export function showSite({ name, routes }) {
  document.title = `${name} · pedway`;
  show("site", name);
  document.body.classList.toggle("no-split", routes.length < 2);
  if (routes.length < 2) return;
  show("name-a", `Route ${routes[0].name}`);
  show("name-b", `Route ${routes[1].name}`);
  show("chart-title", `People heading for route ${routes[0].name}`);
}

export function showCounts({ occupancy, throughput_lost }, { area, routes }) {
  const { time, n, n_a_live, n_b_live, n_a_expected, n_a_low, n_a_high } = occupancy;
  show("clock", clockText(parseTime(time)));
  show("n", n);
  show("density", `${(n / (area.x[1] - area.x[0]) / (area.y[1] - area.y[0])).toFixed(1)} people/m²`);
  if (routes.length < 2) return;
  show("n-a", n_a_live);
  show("n-b", n_b_live);
  show("lost", percent(throughput_lost));
  const expected = `Model: ${n_a_expected.toFixed(1)} on ${routes[0].name}, likely ${n_a_low} to ${n_a_high}`;
  show("expected", n > 0 ? expected : "Nobody in the area");
  const share = (count) => percent(count / Math.max(n, 1));
  byId("band").parentNode.classList.toggle("empty", n === 0);
  byId("share-a").style.width = share(n_a_live);
  Object.assign(byId("band").style, { left: share(n_a_low), width: share(n_a_high - n_a_low) });
}

/** Weighted by the people who bore it, so that an empty area does not dilute the loss. */
export function showMeanLoss(history) {
  const sum = (value) => history.reduce((total, row) => total + value(row), 0);
  const [people, minutes] = [sum((row) => row.n), Math.ceil(history.length / 60)];
  show("lost-mean", people ? `${percent(sum((row) => row.n * row.throughput_lost) / people)} over the last ${minutes} min` : "");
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
