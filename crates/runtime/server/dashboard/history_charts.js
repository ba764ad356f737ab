// The two charts of the history page. Neither ever draws unwatched time as zero.

import { begin, colour, countAxis, fill, label, stroke } from "./canvas.js";

const LANES = [["Alerts", ["alert"], "b"], ["Outages", ["outage", "overload"], "bad"]];

/** A step with less camera time than this is shown as incomplete. */
const WHOLE_UPTIME = 0.98;

const box = (pen, [x0, x1], [y0, y1], tint) => fill(pen, [[x0, y0], [x1, y0], [x1, y1], [x0, y1]], tint);

function hatch(pen, [x0, x1], [y0, y1]) {
  pen.save();
  pen.beginPath();
  pen.rect(x0, y0, x1 - x0, y1 - y0);
  pen.clip();
  const [height, gap] = [y1 - y0, 9];
  for (let x = Math.floor((x0 - height) / gap) * gap; x < x1; x += gap) stroke(pen, [[x, y1], [x + height, y0]], colour("line"), 1.5);
  pen.restore();
}

/** Bars for each step, over lanes for the alerts and outages. Nothing is known after `end`. */
export function drawRange(canvas, { from, to, steps = [] }, count, spans, end, onPoint) {
  const view = begin(canvas);
  const { pen, width, height, rem } = view;
  const [left, right, top, bottom] = [4.6 * rem, width - 0.5 * rem, 0.8 * rem, height - 4.6 * rem];
  const [start, length] = [Date.parse(from), Date.parse(to) - Date.parse(from)];
  const x = (time) => left + Math.min(Math.max((Date.parse(time) - start) / length, 0), 1) * (right - left);
  const y = countAxis(view, Math.max(...steps.map((step) => count(step) ?? 0)), [left, right, top, bottom]);

  for (const step of steps.filter((step) => Date.parse(step.from) < Date.parse(end))) {
    const [x0, x1] = [x(step.from), x(step.to)];
    const margin = Math.min(1, (x1 - x0) / 8);
    if (count(step) === undefined) hatch(pen, [x0, x1], [top, bottom]);
    else box(pen, [x0 + margin, x1 - margin], [Math.min(y(count(step)), bottom - 1.5), bottom], colour("a") + (step.camera_uptime < WHOLE_UPTIME ? "70" : ""));
  }
  LANES.forEach(([name, kinds, tint], lane) => {
    const ys = [0.5, 1.4].map((down) => bottom + (down + 1.2 * lane) * rem);
    label(pen, name, [left - 0.5 * rem, (ys[0] + ys[1]) / 2], 0.85 * rem, colour("muted"), "right");
    box(pen, [left, right], ys, colour("page"));
    for (const span of spans.filter(({ kind }) => kinds.includes(kind))) {
      box(pen, [x(span.from), Math.max(x(span.to ?? end), x(span.from) + 2)], ys, colour(tint));
    }
  });
  for (const { from } of ticks(steps, (right - left) / (5 * rem)).filter(({ from }) => x(from) < right - 1.5 * rem)) {
    const isDate = from.slice(11, 16) === "00:00";
    stroke(pen, [[x(from), bottom], [x(from), bottom + 0.4 * rem]], colour("muted"), 1);
    label(pen, isDate ? dateText(from) : from.slice(11, 16), [x(from), height - rem], 0.9 * rem, colour(isDate ? "text" : "muted"));
  }
  canvas.onpointermove = canvas.onpointerdown = ({ offsetX }) => {
    const step = steps.find(({ to }) => offsetX < x(to));
    if (step) onPoint(step);
  };
}

const dateText = (time) => new Date(time.slice(0, 10)).toLocaleDateString("en-GB", { day: "numeric", month: "short", timeZone: "UTC" });

/** The steps that begin at the roundest times, of which there are no more than `most`. */
function ticks(steps, most) {
  const minuteOfDay = ({ from }) => 60 * from.slice(11, 13) + Number(from.slice(14, 16));
  const round = [1, 5, 15, 30, 60, 180, 360, 720, 1440].map((minutes) => steps.filter((step) => minuteOfDay(step) % minutes === 0));
  const many = round.findLast((chosen) => chosen.length > most) ?? [];
  return round.find((chosen) => chosen.length > 0 && chosen.length <= most) ?? many.filter((_, index) => index % Math.ceil(many.length / most) === 0);
}

/** A line through the hours of each day, with `day` in front. */
export function drawDays(canvas, hours, count, day) {
  const view = begin(canvas);
  const { pen, width, height, rem } = view;
  const [left, right, top, bottom] = [3.6 * rem, width - rem, 0.8 * rem, height - 2 * rem];
  const y = countAxis(view, Math.max(...hours.map((step) => count(step) ?? 0)), [left, right, top, bottom]);
  const x = (hour) => left + (hour / 24) * (right - left);
  for (let hour = 0; hour < 24; hour += 6) label(pen, `${hour}:00`.padStart(5, "0"), [x(hour), height - rem], 0.9 * rem, colour("muted"));

  const dayOf = ({ from }) => from.slice(0, 10);
  const point = (step) => [x(Number(step.from.slice(11, 13)) + 0.5), y(count(step))];
  hours.forEach((step, index) => {
    if (count(step) === undefined) return;
    const before = hours[index - 1];
    const [tint, thickness] = dayOf(step) === day ? [colour("a"), 0.22 * rem] : [`${colour("muted")}90`, 0.08 * rem];
    const [px, py] = point(step);
    stroke(pen, [[px, py], [px + 0.01, py]], tint, 2.2 * thickness);
    if (before && dayOf(before) === dayOf(step) && count(before) !== undefined) stroke(pen, [point(before), [px, py]], tint, thickness);
  });
}
