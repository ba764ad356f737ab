// The tables of every route, line and zone: what is there now, and the totals of the whole run.

import { routeColour } from "./canvas.js";
import { byId, element, whole } from "./dom.js";

const withBand = ({ mean, low, high, approximate }) => `${approximate ? "≈" : ""}${mean.toFixed(1)} (${low}–${high})`;

/** Builds a table with a row for each name, and gives the rows' cells to be filled in. */
function build(id, things, columns) {
  const cells = things.map(() => Array.from({ length: columns }, () => element("td", {}, "–")));
  const rows = things.map(({ name }, index) => element("tr", {}, element("th", { scope: "row", title: name }, name), ...cells[index]));
  byId(id).hidden = things.length === 0;
  byId(id).tBodies[0].replaceChildren(...rows);
  return things.map(({ name }, index) => ({ name, row: rows[index], cells: cells[index] }));
}

function fill(cells, texts) {
  texts.forEach((text, index) => {
    if (cells[index].textContent !== `${text}`) cells[index].textContent = text;
  });
}

export class Tallies {
  constructor({ routes, lines, zones }) {
    this.routes = build("route-table", routes, 3);
    this.lines = build("line-table", lines, 2);
    this.zones = build("zone-table", zones, 4);
    this.routes.forEach(({ row }, index) => (row.style.color = routeColour(index)));
  }

  showNow({ routes, expected, zones }) {
    // The stream learns of an edited site before the page does.
    for (const { name, cells } of this.routes) fill(cells, [routes[name] ?? "–", Object.hasOwn(expected, name) ? withBand(expected[name]) : "–"]);
    for (const { name, cells } of this.zones.filter(({ name }) => zones[name])) fill(cells, [zones[name].n, zones[name].density.toFixed(1)]);
  }

  showTotals({ routes, lines, zones, turned_back }, activeAlerts) {
    for (const { name, cells } of this.routes) fill(cells.slice(2), [whole(routes[name] ?? 0)]);
    for (const { name, cells } of this.lines) fill(cells, [lines[name]?.forward ?? 0, lines[name]?.backward ?? 0].map(whole));
    for (const { name, row, cells } of this.zones) {
      const { visits = 0, dwell_secs } = zones[name] ?? {};
      fill(cells.slice(2), [whole(visits), visits ? `${(dwell_secs / visits).toFixed(1)} s` : "–"]);
      row.classList.toggle("alerted", activeAlerts.some(({ subject }) => subject === `density:${name}`));
    }
    byId("turned-back").textContent = turned_back ? `${whole(turned_back)} turned back` : "";
  }
}
