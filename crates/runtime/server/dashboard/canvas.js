// What the floor and the chart share.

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
