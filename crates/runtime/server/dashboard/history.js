// The history page: any range of the run, in the site's own time.

import { accepted, ask, askJson, faultText, repeat } from "./api.js";
import { useTimeZone } from "./canvas.js";
import { byId, element, show, showName, table, whole } from "./dom.js";
import { Floor } from "./floor.js";
import { drawDays, drawRange } from "./history_charts.js";

const [MINUTE_MS, DAY_MS] = [60_000, 86_400_000];
const PATIENCE_MS = 20_000;

/** Each step with its length in minutes. The first that gives few enough bars is taken. */
const STEPS = [["minute", 1], ["5min", 5], ["15min", 15], ["hour", 60], ["6h", 360], ["day", 1440], ["week", 10_080], ["month", 44_640]];
const MAX_BARS = 200;

/** How many days up to the newest are shown, "all", or null for the times that were typed. */
let preset = 1;
let shown = null;
let requests = 0;

// The API spells times on the site's clock, so they are cut as text and never converted.
const daysAfter = (day, count) => new Date(Date.parse(day) + count * DAY_MS).toISOString().slice(0, 10);
const query = (keys) => new URLSearchParams(keys).toString();
const askHistory = (path, keys) => askJson(`api/${path}?${query(keys)}`, {}, PATIENCE_MS);
const named = (object, name) => (Object.hasOwn(object, name) ? object[name] : undefined);

/** Each thing that can be counted, with how to read it from a step. It is undefined where unwatched. */
function countsOf({ destinations, lines, zones }) {
  return [
    ["People", (step) => step.people ?? undefined],
    ...Object.keys(destinations).map((name) => [`To ${name}`, (step) => named(step.destinations, name)]),
    ...Object.keys(lines).flatMap((name) => ["forward", "backward"].map((way) => [`${name}, ${way}`, (step) => named(step.lines, name)?.[way]])),
    ...Object.keys(zones).map((name) => [`Visits to ${name}`, (step) => named(step.zones, name)?.visits]),
  ];
}

async function refresh() {
  const request = ++requests;
  const [site, extent] = await Promise.all([askJson("api/site"), askHistory("totals", { from: "" })]);
  const lastDay = daysAfter(extent.to.slice(0, 10), extent.to.slice(11, 16) === "00:00" && extent.secs > 0 ? -1 : 0);
  if (preset !== null) {
    byId("from").value = preset === "all" ? extent.from.slice(0, 16) : `${daysAfter(lastDay, 1 - preset)}T00:00`;
    byId("to").value = preset === "all" ? extent.to.slice(0, 16) : `${daysAfter(lastDay, 1)}T00:00`;
  }
  const range = { from: byId("from").value || extent.from.slice(0, 16), to: byId("to").value || extent.to.slice(0, 16) };
  const minutes = (Date.parse(`${range.to}Z`) - Date.parse(`${range.from}Z`)) / MINUTE_MS;
  const [every] = STEPS.find(([, length]) => minutes / length <= MAX_BARS) ?? STEPS.at(-1);
  const endDay = new Date(Date.parse(`${range.to}Z`) - 1).toISOString().slice(0, 10);
  const day = endDay < lastDay ? endDay : lastDay;
  const [totals, week, events, heat] = await Promise.all([
    askHistory("totals", { ...range, every }),
    askHistory("totals", { from: daysAfter(day, -7), to: daysAfter(day, 1), every: "hour" }),
    askHistory("events", range),
    askHistory("heat", range),
  ]);
  if (request !== requests) return;
  shown = { site, range, every, day, end: extent.to, totals, week, events, heat };
  const isToday = Date.now() - Date.parse(extent.to) < DAY_MS / 24;
  byId("presets").firstElementChild.textContent = isToday ? "Today" : "Last day";
  show("banner", totals.complete ? "" : "The history is still being read from the tables");
  showAll();
}

function showAll() {
  if (!shown) return;
  const { site, every, day, end, totals, week, events, heat } = shown;
  useTimeZone(totals.timezone);
  showName(site, "History");
  for (const button of byId("presets").children) button.ariaPressed = button.dataset.days === `${preset}`;
  const counts = countsOf(totals);
  const [name, count] = counts.find(([name]) => name === byId("count").value) ?? counts[0];
  const options = counts.map(([text]) => element("option", { value: text, selected: text === name }, text));
  if (`${[...byId("count").options].map(({ value }) => value)}` !== `${counts.map(([text]) => text)}`) byId("count").replaceChildren(...options);

  show("range-title", `${name}, every ${every.replace(/^\d+/, "$& ")}`);
  show("total", count(totals) === undefined ? "–" : whole(count(totals)));
  const share = totals.watched_secs ? `, ${Math.round((100 * totals.all_cameras_secs) / totals.watched_secs)}% of it by every camera` : "";
  show("watched", `${duration(totals.watched_secs)} watched${share}. Times are ${totals.timezone}.`);
  drawRange(byId("range"), totals, count, events.spans, end, (step) => show("reading", reading(step, name, count)));
  show("days-title", `${day} against the 7 days before`);
  drawDays(byId("days"), week.steps ?? [], count, day);
  new Floor(byId("floor"), site).drawHeat(heat);
  byId("tables").replaceChildren(...tables(totals, site));
  const line = ({ time, message }) => element("li", {}, element("time", {}, time.slice(5, 19).replace("T", " ")), message);
  const note = events.truncated ? "Earlier ones are in events.csv" : events.events.length ? "" : "None in this range";
  byId("log").replaceChildren(...events.events.toReversed().map(line), element("li", { className: "note" }, note));
}

function duration(secs) {
  if (secs < 120) return `${Math.round(secs)} s`;
  return secs < 7200 ? `${Math.round(secs / 60)} min` : `${(secs / 3600).toFixed(1)} h`;
}

function reading(step, name, count) {
  const counted = count(step) === undefined ? "not watched" : `${name}: ${whole(count(step))}, camera uptime ${Math.round(100 * step.camera_uptime)}%`;
  return `${step.from.slice(0, 16).replace("T", " ")} to ${step.to.slice(11, 16)} · ${counted}`;
}

function tables({ destinations, model, trips, lines, zones }, { model_fitted }) {
  const place = (name) => name || "elsewhere";
  const means = (name) => (named(model, name) ? [model[name].observed, model[name].expected].map((mean) => mean.toFixed(2)) : ["–", "–"]);
  const ends = [...new Set(Object.values(trips).flatMap(Object.keys))].sort();
  const rows = (object, cells) => Object.entries(object).map(([name, value]) => [place(name), ...cells(value, name)]);
  const made = [
    [["To", "People", "Mean", model_fitted ? "Model" : "Model (unfitted)"], rows(destinations, (count, name) => [whole(count), ...means(name)])],
    [["Trips from", ...ends.map((end) => `to ${place(end)}`)], ends.some(Boolean) ? rows(trips, (to) => ends.map((end) => whole(named(to, end) ?? 0))) : []],
    [["Line", "Forward", "Back"], rows(lines, ({ forward, backward }) => [forward, backward].map(whole))],
    [["Zone", "Visits", "Dwell"], rows(zones, ({ visits, dwell_secs }) => [whole(visits), visits ? `${(dwell_secs / visits).toFixed(1)} s` : "–"])],
  ].filter(([, body]) => body.length > 0);
  return made.length ? made.map(([head, body]) => table(head, body)) : [element("p", { className: "note" }, "No route, line or zone in this range")];
}

/** It is fetched, and not linked, so that a refusal shows on the page. */
async function download(button, path, keys) {
  button.disabled = true;
  try {
    const file = await (await accepted(await ask(`api/${path}?${query(keys)}`, { signal: null }))).blob();
    const link = element("a", { href: URL.createObjectURL(file), download: `${keys.from.slice(0, 10)}-${path}` });
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), MINUTE_MS);
  } catch (error) {
    showFault(error);
  }
  button.disabled = false;
}

const showFault = (error) => show("banner", faultText(error));

function choose(days) {
  preset = days;
  refresh().catch(showFault);
}

for (const button of byId("presets").children) button.onclick = () => choose(Number(button.dataset.days) || "all");
for (const id of ["from", "to"]) {
  byId(id).onfocus = () => (preset = null);
  byId(id).onchange = () => choose(null);
}
byId("count").onchange = window.onresize = showAll;
byId("csv").onclick = ({ target }) => shown && download(target, "totals.csv", { ...shown.range, every: shown.every });
byId("report").onclick = ({ target }) => shown && download(target, "report.html", shown.range);
repeat(15_000, async () => document.hidden || refresh(), showFault);
