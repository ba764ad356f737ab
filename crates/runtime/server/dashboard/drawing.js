// Drawing and dragging shapes on the floor, with a mouse, a pen or a finger.

import { colour, routeColour, stroke } from "./canvas.js";

export const KINDS = ["routes", "lines", "zones"];

/** How near a pointer must be to take hold, in pixels. */
const REACH_PX = { touch: 22, mouse: 10 };

const fewestPoints = (kind) => (kind === "lines" ? 2 : 3);
const distance = ([x0, y0], [x1, y1]) => Math.hypot(x1 - x0, y1 - y0);
const between = (a, b, share) => a.map((start, axis) => start + share * (b[axis] - start));
const centimetres = (point) => point.map((metres) => Math.round(100 * metres) / 100);
const sidesOf = (points, kind) => points.map((point, index) => [point, points[(index + 1) % points.length]]).slice(0, kind === "lines" ? -1 : undefined);
const cornersOf = ({ x: [x0, x1], y: [y0, y1] }) => [[x0, y0], [x1, y0], [x1, y1], [x0, y1]];

function distanceToSide(point, [a, b]) {
  const along = ((point[0] - a[0]) * (b[0] - a[0]) + (point[1] - a[1]) * (b[1] - a[1])) / distance(a, b) ** 2;
  return distance(point, between(a, b, Math.min(Math.max(along || 0, 0), 1)));
}

function contains(polygon, [x, y]) {
  const crossed = sidesOf(polygon).filter(([[x0, y0], [x1, y1]]) => y0 > y !== y1 > y && x < x0 + ((y - y0) / (y1 - y0)) * (x1 - x0));
  return crossed.length % 2 === 1;
}

export class Drawing {
  /** The kind and the shape that have handles. With none, the area has them. */
  chosen = null;
  /** Whether a press adds a point to the chosen shape. */
  isAdding = false;
  /** Moves what is held to a place on the floor. */
  #drag = null;

  /** `onChange` is called when a change is complete, and `onChoice` when another shape is chosen. */
  constructor(floor, shapes, { onChange, onChoice }) {
    Object.assign(this, { floor, shapes, onChange, onChoice });
    const { canvas } = floor;
    canvas.onpointerdown = (event) => {
      canvas.setPointerCapture(event.pointerId);
      this.#press(this.#place(event), (REACH_PX[event.pointerType] ?? REACH_PX.mouse) / floor.view.scale);
    };
    canvas.onpointermove = (event) => this.#drag?.(this.#place(event));
    canvas.onpointerup = canvas.onpointercancel = () => this.#release();
  }

  begin(kind) {
    this.finish();
    const isTaken = (name) => this.shapes[kind].some((shape) => shape.name === name);
    let number = 1;
    while (isTaken(`${kind.slice(0, -1)} ${number}`)) number++;
    const shape = { name: `${kind.slice(0, -1)} ${number}`, was: null, points: [] };
    [this.chosen, this.isAdding] = [{ kind, shape }, true];
    this.onChoice();
  }

  /** A shape with too few points is dropped. */
  finish() {
    if (!this.isAdding) return;
    const { kind, shape } = this.chosen;
    this.isAdding = false;
    if (shape.points.length >= fewestPoints(kind)) this.shapes[kind].push(shape);
    else this.chosen = null;
    this.onChange();
  }

  choose(chosen) {
    this.finish();
    this.chosen = chosen;
    this.onChoice();
  }

  /** The outline of the chosen shape, with a handle at each corner and a small one on each side. */
  drawHandles() {
    const { pen, rem, at } = this.floor.view;
    const { kind, shape } = this.chosen ?? {};
    const points = shape?.points ?? cornersOf(this.shapes.area);
    const tint = kind === "routes" ? routeColour(this.shapes.routes.indexOf(shape)) : colour("text");
    const dot = (point, radius, dotTint) => stroke(pen, [at(point), at(point).map((px) => px + 0.01)], dotTint, 2 * radius);
    for (const side of sidesOf(points, this.isAdding ? "lines" : kind)) {
      stroke(pen, side.map(at), tint, (shape ? 0.16 : 0.06) * rem);
      if (shape && !this.isAdding) dot(between(...side, 0.5), 0.28 * rem, colour("muted"));
    }
    for (const point of points) [[0.55, colour("page")], [0.42, tint]].forEach(([radius, dotTint]) => dot(point, radius * rem, dotTint));
  }

  #place({ offsetX, offsetY }) {
    const { x, y } = this.floor.view.matrix.inverse().transformPoint({ x: offsetX, y: offsetY });
    return [x, y];
  }

  #press(place, reach) {
    if (this.isAdding) return this.#add(place, reach);
    this.#drag = this.#holdHandle(place, reach);
    if (this.#drag) return;
    const all = KINDS.toReversed().flatMap((kind) => this.shapes[kind].map((shape) => ({ kind, shape })));
    const isOnOutline = ({ kind, shape }) => sidesOf(shape.points, kind).some((side) => distanceToSide(place, side) < reach);
    const isWithin = ({ kind, shape }) => kind !== "lines" && contains(shape.points, place);
    const isAtAreaCorner = cornersOf(this.shapes.area).some((corner) => distance(corner, place) < reach);
    const found = isAtAreaCorner ? null : (all.filter(({ kind }) => kind === "lines").find(isOnOutline) ?? all.find(isOnOutline) ?? all.find(isWithin) ?? null);
    // The first press only chooses, so that nothing is moved by a slip.
    if (found?.shape !== this.chosen?.shape) return this.choose(found);
    const before = found?.shape.points;
    if (found) this.#drag = (to) => (found.shape.points = before.map((point) => centimetres(point.map((at, axis) => at + to[axis] - place[axis]))));
  }

  #add(place, reach) {
    const { kind, shape: { points } } = this.chosen;
    const isOnAnEnd = [points[0], points.at(-1)].some((end) => end && distance(end, place) < reach);
    if (isOnAnEnd) return points.length >= fewestPoints(kind) && this.finish();
    points.push(centimetres(place));
    // A line can be drawn in one stroke.
    const index = kind === "lines" ? 1 : points.length - 1;
    this.#drag = (to) => (distance(to, place) > reach || points[index]) && (points[index] = centimetres(to));
  }

  #holdHandle(place, reach) {
    const isNear = (point) => distance(point, place) < reach;
    if (!this.chosen) {
      const corners = cornersOf(this.shapes.area);
      const corner = corners.findIndex(isNear);
      const span = (to, axis) => [corners[(corner + 2) % 4][axis], centimetres(to)[axis]].sort((a, b) => a - b);
      return corner < 0 ? null : (to) => (this.shapes.area = { x: span(to, 0), y: span(to, 1) });
    }
    const { kind, shape } = this.chosen;
    const [corner, side] = [shape.points.findIndex(isNear), sidesOf(shape.points, kind).findIndex((ends) => isNear(between(...ends, 0.5)))];
    if (corner < 0 && side < 0) return null;
    const before = shape.points;
    return (to) => {
      const [index, replaced] = corner < 0 ? [side + 1, 0] : [corner, 1];
      const others = before.toSpliced(index, replaced);
      // A corner that is dragged onto another is gone.
      const isMerged = others.length >= fewestPoints(kind) && others.some((other) => distance(other, to) < reach);
      shape.points = isMerged ? others : others.toSpliced(index, 0, centimetres(to));
    };
  }

  #release() {
    if (!this.#drag) return;
    this.#drag = null;
    if (!this.isAdding) this.onChange();
    else if (this.chosen.kind === "lines" && this.chosen.shape.points.length === 2) this.finish();
  }
}
