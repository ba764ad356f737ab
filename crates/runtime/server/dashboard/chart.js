// The last minutes: N_A against the model's band at a fork, and elsewhere each route's count, or N.

import { begin, clockText, colour, fill, label, parseTime, routeColour, stroke } from "./canvas.js";
import { isFork } from "./panels.js";

const SHORTEST_MS = 60_000;
const GAP_MS = 3000;

export function drawChart(canvas, history, site) {
  const { pen, width, height, rem } = begin(canvas);
  if (history.length === 0) return;
  const hasSplit = isFork(site);
  const keys = hasSplit ? ["n_a_live"] : countKeys(site.routes);
  const rows = history.map((row) => ({ ...row, ms: +parseTime(row.time) }));

  const [left, right, top, bottom] = [3.2 * rem, width - 1.3 * rem, 3.5 * rem, height - 2.3 * rem];
  const end = rows.at(-1).ms;
  const span = Math.max(end - rows[0].ms, SHORTEST_MS);
  const most = Math.max(4, ...rows.map((row) => Math.max(...keys.map((key) => row[key] ?? 0), hasSplit ? row.n_a_high : 0)));
  const step = [1, 2, 5, 10, 20, 50, 100, 200, 500].find((size) => most / size <= 5) ?? 2000;
  const ceiling = Math.ceil(most / step) * step;
  const x = (ms) => right - ((end - ms) / span) * (right - left);
  const y = (count) => bottom - (count / ceiling) * (bottom - top);

  for (let count = 0; count <= ceiling; count += step) {
    stroke(pen, [[left, y(count)], [right, y(count)]], colour("line"), 1);
    label(pen, count, [left - 0.7 * rem, y(count)], 0.9 * rem, colour("muted"), "right");
  }
  const tick = [15e3, 30e3, 60e3, 120e3, 300e3].find((ms) => x(end) - x(end - ms) > 9 * rem) ?? span;
  for (let ms = Math.ceil((end - span) / tick) * tick; x(ms) < right - 1.5 * rem; ms += tick) {
    label(pen, clockText(new Date(ms)), [x(ms), bottom + 1.1 * rem], 0.9 * rem, colour("muted"));
  }

  for (const run of unbrokenRuns(rows)) {
    const line = (key) => run.map((row) => [x(row.ms), y(row[key])]);
    if (hasSplit) {
      fill(pen, [...line("n_a_high"), ...line("n_a_low").reverse()], `${colour("muted")}38`);
      stroke(pen, line("n_a_expected"), colour("muted"), 0.08 * rem, [0.3 * rem, 0.3 * rem]);
    }
    keys.forEach((key, index) => stroke(pen, line(key), routeColour(index), 0.15 * rem));
  }
  // Counts made with a camera missing are too low.
  for (const { ms } of rows.filter((row) => row.cameras_ok < site.cameras.length)) {
    stroke(pen, [[x(ms - 500), bottom], [x(ms + 500), bottom]], colour("bad"), 0.25 * rem);
  }
}

/** The keys of the history that hold each route's count. */
function countKeys(routes) {
  if (routes.length > 2) return routes.map(({ name }) => `n_live_to_${name}`);
  return routes.length ? ["n_a_live", "n_b_live"].slice(0, routes.length) : ["n"];
}

function unbrokenRuns(rows) {
  const runs = [];
  rows.forEach((row, index) => {
    if (index === 0 || row.ms - rows[index - 1].ms > GAP_MS) runs.push([]);
    runs.at(-1).push(row);
  });
  return runs;
}
