// The floor from above: the height map, the routes, lines and zones, and each person's trail.

import { begin, colour, fill, label, nameplate, routeColour, stroke, trace } from "./canvas.js";

const TRAIL_SECS = 4;
const HEAD_RADIUS_M = 0.17;
const MARGIN_M = 0.2;

/** A pixel for each height in centimetres: nothing for the floor, and ever brighter to a head. */
const SHADES = Uint32Array.from({ length: 256 }, (_, cm) => {
  const light = Math.min(Math.max((cm - 60) / 135, 0), 1) ** 2;
  const [r, g, b] = [[38, 205], [48, 216], [66, 232]].map(([low, high]) => low + light * (high - low));
  return cm === 0 ? 0 : (255 << 24) | (b << 16) | (g << 8) | r;
});

/** A pixel for each share of the greatest heat, in 255ths: from nothing through purple to yellow. */
const GLOWS = Uint32Array.from({ length: 256 }, (_, level) => {
  const share = level / 255;
  const [r, g, b] = [70 + 185 * Math.min(1.6 * share, 1), 30 + 205 * share ** 2, 130 - 60 * share];
  return (Math.min(12 * level, 255) << 24) | (b << 16) | (g << 8) | r;
});

const clamp = (value, [low, high]) => Math.min(Math.max(value, low), high);
const middle = (points) => [0, 1].map((axis) => points.reduce((sum, point) => sum + point[axis], 0) / points.length);

export class Floor {
  /** The people of the last seconds, so that those of the height map's own frame can be drawn. */
  #frames = [];
  #pixels = new OffscreenCanvas(1, 1);

  /** `bounds` is the part of the floor that fills the canvas. */
  constructor(canvas, site, bounds = site.area) {
    Object.assign(this, { canvas, site, bounds });
  }

  addPeople(frame, people) {
    const isRecent = (other) => other.frame < frame && frame - other.frame < 2 * TRAIL_SECS * this.site.fps;
    this.#frames = [...this.#frames.filter(isRecent), { frame, people }];
  }

  /** The height map, with the people of its own frame. */
  drawLive(heights) {
    const view = this.#drawUnder(() => this.#drawHeights(heights));
    const { frame } = heights;
    const past = this.#frames.filter((other) => other.frame <= frame).slice(-TRAIL_SECS * this.site.fps);
    const trails = new Map(past.at(-1)?.people.map(({ id }) => [id, []]));
    for (const { id, x, y } of past.flatMap(({ people }) => people)) trails.get(id)?.push(view.at([x, y]));
    for (const { id, route } of past.at(-1)?.people ?? []) this.#drawPerson(view, trails.get(id), route);
  }

  /** The height map, if there is one, under whole tracks. */
  drawTrails(heights, trails) {
    this.#drawUnder(({ pen, at }) => {
      if (heights) this.#drawHeights(heights);
      for (const { route, points } of trails) stroke(pen, points.map(at), `${routeColour(route ?? -1)}50`, 1);
    });
  }

  /** The time that people spent on each cell. One who stood for hours must not darken all the rest. */
  drawHeat({ extent, columns, person_secs }) {
    const used = person_secs.filter((secs) => secs > 0).sort((a, b) => a - b);
    const most = used[Math.floor(0.99 * used.length)] ?? 1;
    const pixels = Uint32Array.from(person_secs, (secs) => GLOWS[Math.ceil(255 * Math.min(secs / most, 1))]);
    const { pen, width, height, rem } = this.#drawUnder(() => {
      this.#sheet(columns, pixels.length / columns).putImageData(new ImageData(new Uint8ClampedArray(pixels.buffer), columns), 0, 0);
      this.#drawSheet(extent);
    }, false);
    const cellM2 = ((extent[2] - extent[0]) / columns) ** 2;
    const text = used.length ? `up to ${Number((most / cellM2 / 60).toPrecision(2))} person-min/m²` : "nobody";
    label(pen, text, [width - 0.8 * rem, height - 1.4 * rem], 0.9 * rem, colour("muted"), "right");
  }

  /** Draws the routes, then what `drawGround` does, and the lines, zones and names over that. */
  #drawUnder(drawGround, showsFlow = true) {
    const view = (this.view = this.#fit(begin(this.canvas)));
    this.#drawRoutes(view);
    drawGround(view);
    this.#drawShapes(view);
    this.#drawScale(view);
    if (showsFlow) this.#drawFlow(view);
    return view;
  }

  /** Fits the area to the canvas, turned a quarter if that shows it larger, and never mirrored. */
  #fit({ pen, width, height, rem }) {
    const { x: [x0, x1], y: [y0, y1] } = this.bounds;
    const [alongX, alongY] = [x1 - x0 + 2 * MARGIN_M, y1 - y0 + 2 * MARGIN_M];
    const fit = (across, down) => Math.min(width / across, (height - 2 * rem) / down);
    const isTurned = fit(alongY, alongX) > 1.15 * fit(alongX, alongY);
    const scale = isTurned ? fit(alongY, alongX) : fit(alongX, alongY);
    // The first route goes to the left, where its count is.
    const [a, b] = this.site.routes.map(({ zone }) => zone.reduce((sum, [, y]) => sum + y, 0) / zone.length);
    // That is settled once, or the floor would turn over while a route is dragged.
    this.quarter ??= a < b ? 90 : -90;
    const matrix = new DOMMatrix()
      .translate(width / 2, height / 2 - rem)
      .rotate(isTurned ? this.quarter : 0)
      .scale(scale, -scale)
      .translate(-(x0 + x1) / 2, -(y0 + y1) / 2);
    const at = ([x, y]) => [matrix.a * x + matrix.c * y + matrix.e, matrix.b * x + matrix.d * y + matrix.f];
    const { x, y } = this.site.area;
    const outline = [[0, 0], [1, 0], [1, 1], [0, 1], [0, 0]].map(([i, j]) => at([x[i], y[j]]));
    return { pen, width, height, rem, scale, matrix, at, outline, plates: [] };
  }

  #sheet(width, height) {
    return Object.assign(this.#pixels, { width, height }).getContext("2d", { willReadFrequently: true });
  }

  #drawHeights({ image, extent }) {
    const { width, height } = image;
    const sheet = this.#sheet(width, height);
    sheet.drawImage(image, 0, 0);
    const pixels = sheet.getImageData(0, 0, width, height);
    new Uint32Array(pixels.data.buffer).forEach((grey, index, all) => (all[index] = SHADES[grey & 255]));
    sheet.putImageData(pixels, 0, 0);
    this.#drawSheet(extent);
  }

  #drawSheet([x0, y0, x1, y1]) {
    const { pen, matrix, outline } = this.view;
    pen.save();
    trace(pen, outline);
    pen.clip();
    pen.setTransform(pen.getTransform().multiply(matrix));
    pen.drawImage(this.#pixels, x0, y0, x1 - x0, y1 - y0);
    pen.restore();
  }

  #drawRoutes({ pen, rem, scale, at, outline }) {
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
      if (name.length <= 2) label(pen, name, middle(this.#inside(zone).map(at)), Math.min(8 * rem, 1.6 * scale), `${routeColour(index)}40`);
    });
  }

  /** The points of a shape, each moved into the area. */
  #inside(points) {
    return points.map(([x, y]) => [clamp(x, this.site.area.x), clamp(y, this.site.area.y)]);
  }

  #drawShapes(view) {
    const { pen, rem, at, outline } = view;
    const { routes, lines, zones } = this.site;
    pen.save();
    trace(pen, outline);
    pen.clip();
    for (const { polygon } of zones) stroke(pen, [...polygon, polygon[0]].map(at), colour("muted"), 0.1 * rem);
    for (const { points } of lines) stroke(pen, points.map(at), colour("text"), 0.12 * rem);
    pen.restore();
    for (const { name, polygon } of zones) {
      const corners = this.#inside(polygon).map(at);
      const [x, y] = corners.reduce((best, corner) => (corner[0] + corner[1] < best[0] + best[1] ? corner : best));
      nameplate(view, name, [x + 0.25 * rem, y + rem], colour("text"), 1);
    }
    for (const { name, points } of lines) this.#drawForward(view, name, this.#inside(points.slice(0, 2)).map(at));
    routes.forEach(({ name, zone }, index) => name.length > 2 && nameplate(view, name, middle(this.#inside(zone).map(at)), routeColour(index)));
  }

  /** An arrow from near the start of a line towards its left, which is the way of a forward crossing. */
  #drawForward(view, name, [[x0, y0], [x1, y1]]) {
    const { pen, rem } = view;
    const [foot, heading] = [[x0 + (x1 - x0) / 8, y0 + (y1 - y0) / 8], Math.atan2(y1 - y0, x1 - x0) - Math.PI / 2];
    const towards = (angle, length) => [foot[0] + length * Math.cos(heading + angle), foot[1] + length * Math.sin(heading + angle)];
    const tip = towards(0, 1.4 * rem);
    stroke(pen, [foot, tip, towards(0.4, rem), tip, towards(-0.4, rem)], colour("text"), 0.12 * rem);
    const side = Math.round(Math.cos(heading));
    nameplate(view, name, towards(0, (side ? 1.7 : 2.4) * rem), colour("text"), side);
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
