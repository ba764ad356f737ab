// The floor from above: the height map, the routes, lines and zones, and each person's trail.

import { begin, colour, fill, label, routeColour, stroke, trace } from "./canvas.js";

const TRAIL_SECS = 4;
const HEAD_RADIUS_M = 0.17;
const MARGIN_M = 0.2;

/** A pixel for each height in centimetres: nothing for the floor, and ever brighter to a head. */
const SHADES = Uint32Array.from({ length: 256 }, (_, cm) => {
  const light = Math.min(Math.max((cm - 60) / 135, 0), 1) ** 2;
  const [r, g, b] = [[38, 205], [48, 216], [66, 232]].map(([low, high]) => low + light * (high - low));
  return cm === 0 ? 0 : (255 << 24) | (b << 16) | (g << 8) | r;
});

const clamp = (value, [low, high]) => Math.min(Math.max(value, low), high);
const middle = (points) => [0, 1].map((axis) => points.reduce((sum, point) => sum + point[axis], 0) / points.length);

export class Floor {
  /** The people of the last seconds, so that those of the height map's own frame can be drawn. */
  #frames = [];
  #heights = new OffscreenCanvas(1, 1);

  constructor(canvas, site) {
    this.canvas = canvas;
    this.site = site;
  }

  addPeople(frame, people) {
    const isRecent = (other) => other.frame < frame && frame - other.frame < 2 * TRAIL_SECS * this.site.fps;
    this.#frames = [...this.#frames.filter(isRecent), { frame, people }];
  }

  draw(frame, image, extent) {
    const view = this.#view(begin(this.canvas));
    this.#drawRoutes(view);
    this.#drawHeights(view, image, extent);
    this.#drawShapes(view);
    const past = this.#frames.filter((other) => other.frame <= frame).slice(-TRAIL_SECS * this.site.fps);
    const trails = new Map(past.at(-1)?.people.map(({ id }) => [id, []]));
    for (const { id, x, y } of past.flatMap(({ people }) => people)) trails.get(id)?.push(view.at([x, y]));
    for (const { id, route } of past.at(-1)?.people ?? []) this.#drawPerson(view, trails.get(id), route);
    this.#drawScale(view);
    this.#drawFlow(view);
  }

  /** Fits the area to the canvas, turned a quarter if that shows it larger, and never mirrored. */
  #view({ pen, width, height, rem }) {
    const { x: [x0, x1], y: [y0, y1] } = this.site.area;
    const [alongX, alongY] = [x1 - x0 + 2 * MARGIN_M, y1 - y0 + 2 * MARGIN_M];
    const fit = (across, down) => Math.min(width / across, (height - 2 * rem) / down);
    const isTurned = fit(alongY, alongX) > 1.15 * fit(alongX, alongY);
    const scale = isTurned ? fit(alongY, alongX) : fit(alongX, alongY);
    // The first route goes to the left, where its count is.
    const [a, b] = this.site.routes.map(({ zone }) => zone.reduce((sum, [, y]) => sum + y, 0) / zone.length);
    const quarter = a < b ? 90 : -90;
    const matrix = new DOMMatrix()
      .translate(width / 2, height / 2 - rem)
      .rotate(isTurned ? quarter : 0)
      .scale(scale, -scale)
      .translate(-(x0 + x1) / 2, -(y0 + y1) / 2);
    const at = ([x, y]) => [matrix.a * x + matrix.c * y + matrix.e, matrix.b * x + matrix.d * y + matrix.f];
    const outline = [[x0, y0], [x1, y0], [x1, y1], [x0, y1], [x0, y0]].map(at);
    return { pen, width, height, rem, scale, matrix, at, outline };
  }

  #drawHeights({ pen, matrix, outline }, image, [x0, y0, x1, y1]) {
    const { width, height } = image;
    const sheet = Object.assign(this.#heights, { width, height }).getContext("2d", { willReadFrequently: true });
    sheet.drawImage(image, 0, 0);
    const pixels = sheet.getImageData(0, 0, width, height);
    new Uint32Array(pixels.data.buffer).forEach((grey, index, all) => (all[index] = SHADES[grey & 255]));
    sheet.putImageData(pixels, 0, 0);
    pen.save();
    trace(pen, outline);
    pen.clip();
    pen.setTransform(pen.getTransform().multiply(matrix));
    pen.drawImage(this.#heights, x0, y0, x1 - x0, y1 - y0);
    pen.restore();
  }

  #drawRoutes({ pen, rem, at, outline }) {
    const { routes } = this.site;
    fill(pen, outline, colour("page"));
    pen.save();
    trace(pen, outline);
    pen.clip();
    routes.forEach(({ zone }, index) => {
      fill(pen, zone.map(at), `${routeColour(index)}12`);
      stroke(pen, [...zone, zone[0]].map(at), "#8d9bb055", 1, [6, 8]);
    });
    pen.restore();
    stroke(pen, outline, colour("line"), 2);
    routes.forEach(({ name, zone }, index) => {
      const [size, opacity] = name.length > 2 ? [1.3, "b0"] : [8, "24"];
      label(pen, name, middle(this.#inside(zone).map(at)), size * rem, `${routeColour(index)}${opacity}`);
    });
  }

  /** The points of a shape, each moved into the area. */
  #inside(points) {
    return points.map(([x, y]) => [clamp(x, this.site.area.x), clamp(y, this.site.area.y)]);
  }

  #drawShapes({ pen, rem, at, outline }) {
    const { lines, zones } = this.site;
    pen.save();
    trace(pen, outline);
    pen.clip();
    for (const { polygon } of zones) stroke(pen, [...polygon, polygon[0]].map(at), colour("muted"), 0.1 * rem);
    for (const { points } of lines) stroke(pen, points.map(at), colour("text"), 0.12 * rem);
    pen.restore();
    for (const { name, polygon } of zones) {
      const corners = this.#inside(polygon).map(at);
      const [x, y] = corners.reduce((best, corner) => (corner[0] + corner[1] < best[0] + best[1] ? corner : best));
      label(pen, name, [x + 0.5 * rem, y + 0.9 * rem], rem, colour("muted"), "left");
    }
    for (const { name, points } of lines) this.#drawForward(pen, rem, name, this.#inside(points.slice(0, 2)).map(at));
  }

  /** An arrow from near the start of a line towards its left, which is the way of a forward crossing. */
  #drawForward(pen, rem, name, [[x0, y0], [x1, y1]]) {
    const [foot, heading] = [[x0 + (x1 - x0) / 8, y0 + (y1 - y0) / 8], Math.atan2(y1 - y0, x1 - x0) - Math.PI / 2];
    const towards = (angle, length) => [foot[0] + length * Math.cos(heading + angle), foot[1] + length * Math.sin(heading + angle)];
    const tip = towards(0, 1.4 * rem);
    stroke(pen, [foot, tip, towards(0.4, rem), tip, towards(-0.4, rem)], colour("text"), 0.12 * rem);
    const side = Math.round(Math.cos(heading));
    label(pen, name, towards(0, (side ? 1.9 : 2.3) * rem), rem, colour("text"), ["right", "center", "left"][side + 1]);
  }

  #drawPerson({ pen, scale }, trail, route) {
    const tint = routeColour(this.site.routes.findIndex(({ name }) => name === route));
    const [head, radius] = [trail.at(-1), Math.max(3, HEAD_RADIUS_M * scale)];
    // Each pass is shorter than the last, so the trail fades towards its tail.
    for (const share of [1, 0.75, 0.5, 0.25]) {
      stroke(pen, trail.slice(-Math.ceil(share * TRAIL_SECS * this.site.fps)), `${tint}48`, radius / 7);
    }
    pen.beginPath();
    pen.arc(...head, radius, 0, 2 * Math.PI);
    Object.assign(pen, { fillStyle: `${tint}55`, strokeStyle: tint, lineWidth: radius / 7 });
    pen.fill();
    pen.stroke();
  }

  #drawScale({ pen, height, rem, scale }) {
    const metres = [1, 2, 5, 10, 20, 50].find((length) => length * scale > 3 * rem) ?? 100;
    const [x, y] = [1.3 * rem, height - 1.4 * rem];
    stroke(pen, [[x, y], [x + metres * scale, y]], colour("muted"), 2);
    label(pen, `${metres} m`, [x + metres * scale + 0.6 * rem, y], 0.9 * rem, colour("muted"), "left");
  }

  #drawFlow({ pen, width, height, rem, matrix }) {
    if (!this.site.one_way) return;
    const [dx, dy] = this.site.flow.direction;
    const heading = Math.atan2(matrix.b * dx + matrix.d * dy, matrix.a * dx + matrix.c * dy);
    const [x, y] = [width - 1.9 * rem, height - 1.4 * rem];
    const towards = (angle, length) => [x + length * Math.cos(heading + angle), y + length * Math.sin(heading + angle)];
    const tip = towards(0, 0.6 * rem);
    stroke(pen, [towards(Math.PI, 0.6 * rem), tip, towards(1.2, 0.4 * rem), tip, towards(-1.2, 0.4 * rem)], colour("muted"), 2);
    label(pen, "walking direction", [x - 1.1 * rem, y], 0.9 * rem, colour("muted"), "right");
  }
}
