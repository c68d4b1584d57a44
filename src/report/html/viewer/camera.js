/* global add, subtract, scale, dot, cross, unit, turn, Box, stanceOf */
/* exported Camera */
"use strict";
// A parallel projection that the pointer turns, moves and zooms.

class Camera {
  target = [0, 0, 0];
  /** Half the height of the view, in mm. */
  reach = 1;

  constructor(canvas, part, changed) {
    Object.assign(this, { canvas, part, changed });
    const stance = stanceOf(part);
    this.stance = stance ?? [[1, 0, 0], [0, 1, 0], [0, 0, 1]];
    this.lookFrom(this.inStance(stance ? [0.55, -1, 1.15] : [1, -1.3, 1]));
    if (!stance) this.turnTo(part.faces.filter((face) => face.features.length > 0), (body) => body.instances[0]);
  }

  /** The direction that goes so far to the right, to the rear and upwards, as the part lies. */
  inStance(parts) {
    return unit(this.stance.map((axis, i) => scale(axis, parts[i])).reduce(add));
  }

  lookFrom(way) {
    this.back = way;
    this.right = unit(cross(this.stance[2], this.back));
    this.up = cross(this.back, this.right);
  }

  /** Millimetres for each pixel of the page. */
  get pixel() {
    return (2 * this.reach) / (this.canvas.clientHeight || 1);
  }

  /** The point under a place on the canvas, level with the target. */
  pointAt(x, y) {
    const across = scale(this.right, (x - this.canvas.clientWidth / 2) * this.pixel);
    return add(this.target, add(across, scale(this.up, (this.canvas.clientHeight / 2 - y) * this.pixel)));
  }

  pick(x, y) {
    return this.part.pick(this.pointAt(x, y), scale(this.back, -1));
  }

  /** Turns to the side from which most of the faces are seen, unless this one is nearly as good. */
  turnTo(faces, instanceOf) {
    const step = Math.ceil(faces.length / 24);
    const spots = faces.filter((_, i) => i % step === 0).map((face) => [face, this.part.spots(face, instanceOf(face.body), 1)[0]]);
    const seen = (back) => spots.filter(([face, spot]) => this.part.pick(spot, scale(back, -1))?.face === face).length;
    let best = 1.3 * seen(this.back);
    for (const [x, y, z] of [[1, 1.3, 1], [0.3, 0.4, 1], [0.3, 1, 0.35], [1, 0.35, 0.3]]) {
      for (let signs = 0; signs < 8; signs++) {
        const way = this.inStance([signs & 1 ? -x : x, signs & 2 ? y : -y, signs & 4 ? -z : z]);
        const count = seen(way);
        if (count > best) {
          best = 1.15 * count;
          this.lookFrom(way);
        }
      }
    }
  }

  /** Fits the points in the view right of `covered` pixels, which is then `room` times as large as they need. */
  frame(points, room, covered) {
    const left = Math.min(covered, this.canvas.clientWidth / 3);
    const axes = [this.right, this.up, this.back];
    const box = new Box();
    for (const point of points) box.take(axes.map((axis) => dot(axis, point)));
    if (Number.isFinite(box.diagonal)) {
      const [width, height] = subtract(box.max, box.min);
      this.target = axes.map((axis, i) => scale(axis, box.centre[i])).reduce(add);
      this.reach = (room / 2) * Math.max(height, (width * this.canvas.clientHeight) / (this.canvas.clientWidth - left), 0.01);
      this.pan(left / 2, 0);
    }
    this.changed();
  }

  orbit(dx, dy, pivot) {
    const axis = unit(add(scale(this.up, dx), scale(this.right, dy)));
    const about = (v) => turn(v, axis, -0.008 * Math.hypot(dx, dy));
    [this.right, this.up, this.back] = [this.right, this.up, this.back].map(about);
    this.target = add(pivot, about(subtract(this.target, pivot)));
  }

  pan(dx, dy) {
    this.target = add(this.target, add(scale(this.right, -dx * this.pixel), scale(this.up, dy * this.pixel)));
  }

  zoom(factor, x, y) {
    const before = this.pointAt(x, y);
    this.reach = Math.min(Math.max(this.reach * factor, 1e-3), 20 * this.part.box.diagonal);
    this.target = add(this.target, subtract(before, this.pointAt(x, y)));
  }

  /** Follows the pointer; `click` and `hover` get the events that do not move the view. */
  listen(click, hover) {
    const { canvas } = this;
    const held = new Map();
    let drag = null;
    canvas.addEventListener("pointerdown", (event) => {
      canvas.setPointerCapture(event.pointerId);
      held.set(event.pointerId, [event.offsetX, event.offsetY]);
      drag = { moved: 0, pivot: this.pick(event.offsetX, event.offsetY)?.point ?? this.target };
    });
    canvas.addEventListener("pointermove", (event) => {
      const last = held.get(event.pointerId);
      if (!last) return hover(event);
      const now = [event.offsetX, event.offsetY];
      const [dx, dy] = [now[0] - last[0], now[1] - last[1]];
      const other = [...held].find(([id]) => id !== event.pointerId)?.[1];
      const apart = (point) => Math.hypot(point[0] - other[0], point[1] - other[1]) + 1;
      held.set(event.pointerId, now);
      drag.moved += Math.hypot(dx, dy);
      if (other) {
        this.pan(dx / 2, dy / 2);
        this.zoom(apart(last) / apart(now), ...now);
      } else if (event.buttons > 1 || event.shiftKey) this.pan(dx, dy);
      else this.orbit(dx, dy, drag.pivot);
      return this.changed();
    });
    canvas.addEventListener("pointerup", (event) => {
      if (held.delete(event.pointerId) && drag.moved < 5 && event.button === 0) click(event);
    });
    canvas.addEventListener("pointercancel", (event) => held.delete(event.pointerId));
    canvas.addEventListener("contextmenu", (event) => event.preventDefault());
    const wheel = (event) => {
      event.preventDefault();
      this.zoom(Math.exp(event.deltaY * (event.deltaMode === 0 ? 0.0015 : 0.05)), event.offsetX, event.offsetY);
      this.changed();
    };
    canvas.addEventListener("wheel", wheel, { passive: false });
  }
}
