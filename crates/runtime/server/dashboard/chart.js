// The last minutes: each route's count against the model's band, or N. A fork shows route A alone.

import { begin, clockText, colour, countAxis, fill, label, parseTime, routeColour, stroke } from "./canvas.js";
import { isFork, showsModel } from "./panels.js";

const SHORTEST_MS = 60_000;
const GAP_MS = 3000;

export function drawChart(canvas, history, site) {
  const view = begin(canvas);
  const { pen, width, height, rem } = view;
  if (history.length === 0) return;
  const series = seriesOf(site.routes).slice(0, isFork(site) ? 1 : undefined);
  const modelled = showsModel(site) ? series.filter(({ high }) => high(history.at(-1)) != null) : [];
  const rows = history.map((row) => ({ ...row, ms: +parseTime(row.time) }));

  const [left, right, top, bottom] = [3.2 * rem, width - 1.3 * rem, 3.5 * rem, height - 2.3 * rem];
  const end = rows.at(-1).ms;
  const span = Math.max(end - rows[0].ms, SHORTEST_MS);
  const most = Math.max(...rows.map((row) => Math.max(...series.map(({ count }) => count(row) ?? 0), ...modelled.map(({ high }) => high(row) ?? 0))));
  const x = (ms) => right - ((end - ms) / span) * (right - left);
  const y = countAxis(view, most, [left, right, top, bottom]);

  const tick = [15e3, 30e3, 60e3, 120e3, 300e3].find((ms) => x(end) - x(end - ms) > 9 * rem) ?? span;
  for (let ms = Math.ceil((end - span) / tick) * tick; x(ms) < right - 1.5 * rem; ms += tick) {
    label(pen, clockText(new Date(ms)), [x(ms), bottom + 1.1 * rem], 0.9 * rem, colour("muted"));
  }

  for (const run of unbrokenRuns(rows)) {
    const line = (value) => run.map((row) => [x(row.ms), y(value(row))]);
    for (const { index, mean, low, high } of modelled) {
      const tint = series.length > 1 ? routeColour(index) : colour("muted");
      fill(pen, [...line(high), ...line(low).reverse()], `${tint}${series.length > 1 ? "1c" : "38"}`);
      stroke(pen, line(mean), tint, 0.08 * rem, [0.3 * rem, 0.3 * rem]);
    }
    for (const { index, count } of series) stroke(pen, line(count), routeColour(index), 0.15 * rem);
  }
  // Counts made with a camera missing are too low.
  for (const { ms } of rows.filter((row) => row.cameras_ok < site.cameras.length)) {
    stroke(pen, [[x(ms - 500), bottom], [x(ms + 500), bottom]], colour("bad"), 0.25 * rem);
  }
}

/** For each line of the chart, how to read its count and the model's mean and band from a row. */
function seriesOf(routes) {
  const of = (index, ...keys) => {
    const [count, mean, low, high] = keys.map((key) => (row) => row[key]);
    return { index, count, mean, low, high };
  };
  if (routes.length > 2) return routes.map(({ name }, index) => of(index, ...["live", "expected", "low", "high"].map((part) => `n_${part}_to_${name}`)));
  const a = of(0, routes.length ? "n_a_live" : "n", "n_a_expected", "n_a_low", "n_a_high");
  const rest = (ofA) => (row) => row.n_a_live + row.n_b_live - ofA(row);
  const b = { index: 1, count: (row) => row.n_b_live, mean: rest(a.mean), low: rest(a.high), high: rest(a.low) };
  return routes.length === 2 ? [a, b] : [a];
}

function unbrokenRuns(rows) {
  const runs = [];
  rows.forEach((row, index) => {
    if (index === 0 || row.ms - rows[index - 1].ms > GAP_MS) runs.push([]);
    runs.at(-1).push(row);
  });
  return runs;
}
