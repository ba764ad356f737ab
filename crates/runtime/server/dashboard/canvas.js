// What the floor and the charts share.

const style = getComputedStyle(document.documentElement);

/** A colour of style.css, by its name there. */
export const colour = (name) => style.getPropertyValue(`--${name}`);

const ROUTE_COLOURS = ["a", "b", "c", "d", "e", "f"];

/** The colour of a route, by its index in the site; -1 stands for none. */
export const routeColour = (index) => colour(index < 0 ? "text" : ROUTE_COLOURS[index % ROUTE_COLOURS.length]);

/** Clears a canvas at the display's resolution. Lengths are then CSS pixels. */
export function begin(canvas) {
  const { clientWidth: width, clientHeight: height } = canvas;
  const pixels = [width, height].map((side) => Math.round(side * devicePixelRatio));
  if (canvas.width !== pixels[0] || canvas.height !== pixels[1]) [canvas.width, canvas.height] = pixels;
  const pen = canvas.getContext("2d");
  pen.reset();
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.lineJoin = pen.lineCap = "round";
  return { pen, width, height, rem: parseFloat(style.fontSize) };
}

export function trace(pen, points) {
  pen.beginPath();
  for (const [x, y] of points) pen.lineTo(x, y);
}

export function stroke(pen, points, strokeStyle, lineWidth, dashes = []) {
  Object.assign(pen, { strokeStyle, lineWidth }).setLineDash(dashes);
  trace(pen, points);
  pen.stroke();
  pen.setLineDash([]);
}

export function fill(pen, points, fillStyle) {
  pen.fillStyle = fillStyle;
  trace(pen, points);
  pen.fill();
}

export function label(pen, text, [x, y], size, fillStyle, textAlign = "center") {
  Object.assign(pen, { font: `600 ${size}px ${style.fontFamily}`, fillStyle, textAlign, textBaseline: "middle" });
  pen.fillText(text, x, y);
}

const MAX_NAME_REM = 14;

/** A user's name on a dark plate, moved to lie within the canvas and clear of the `plates` so far. */
export function nameplate({ pen, width, height, rem, plates }, name, [x, y], tint, side = 0) {
  pen.font = `600 ${rem}px ${style.fontFamily}`;
  const [letters, most] = [[...name], Math.min(MAX_NAME_REM * rem, width / 2)];
  const fitting = Math.floor((letters.length * most) / pen.measureText(name).width);
  const text = fitting < letters.length ? `${letters.slice(0, fitting - 1).join("")}…` : name;
  const [across, down] = [pen.measureText(text).width + 0.7 * rem, 1.45 * rem];
  const left = Math.min(Math.max(x + ((side - 1) * across) / 2, 0), width - across);
  const tops = [0, 1, -1, 2, -2].map((rows) => Math.min(Math.max(y + (rows - 0.5) * down, 0), height - down));
  const isFree = (top) => plates.every((other) => Math.abs(other.top - top) >= down - 1 || other.left > left + across || other.left + other.across < left);
  const top = tops.find(isFree) ?? tops[0];
  plates.push({ left, top, across });
  pen.beginPath();
  pen.roundRect(left, top, across, down, 0.3 * rem);
  pen.fillStyle = `${colour("page")}cc`;
  pen.fill();
  label(pen, text, [left + across / 2, top + down / 2], rem, tint);
}

/** Draws the grid of an axis of counts that reaches `most`, and gives the height of any count. */
export function countAxis({ pen, rem }, most, [left, right, top, bottom]) {
  const wanted = Math.max(most, 4);
  const power = 10 ** Math.max(Math.floor(Math.log10(wanted / 5)), 0);
  const step = [1, 2, 5, 10].map((size) => size * power).find((size) => wanted / size <= 5);
  const ceiling = Math.ceil(wanted / step) * step;
  const y = (count) => bottom - (count / ceiling) * (bottom - top);
  for (let count = 0; count <= ceiling; count += step) {
    stroke(pen, [[left, y(count)], [right, y(count)]], colour("line"), 1);
    label(pen, ceiling >= 10_000 ? `${count / 1000}k` : count, [left - 0.6 * rem, y(count)], 0.9 * rem, colour("muted"), "right");
  }
  return y;
}

/** The API's times are UTC. */
export const parseTime = (time) => new Date(`${time.slice(0, 23).replace(" ", "T")}Z`);

let timeZone;

/** Times are shown in the site's zone or, if it names none, in that of the display. */
export function useTimeZone(name) {
  try {
    timeZone = new Intl.DateTimeFormat("en-GB", { timeZone: name ?? undefined }).resolvedOptions().timeZone;
  } catch {
    // An old browser may not know a new zone. The clock names the one that it shows.
    timeZone = "UTC";
  }
}

/** Hours, minutes and seconds, and with `timeZoneName` the zone too. */
export const clockText = (date, timeZoneName) =>
  date.toLocaleTimeString("en-GB", { hour: "2-digit", minute: "2-digit", second: "2-digit", timeZone, timeZoneName });
