/* exported add, subtract, scale, dot, cross, unit, turn, Box */
"use strict";
// Vectors are arrays of three numbers.

const add = (a, b) => [a[0] + b[0], a[1] + b[1], a[2] + b[2]];
const subtract = (a, b) => [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
const scale = (a, by) => [a[0] * by, a[1] * by, a[2] * by];
const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const cross = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
const unit = (a) => scale(a, 1 / (Math.hypot(...a) || 1));

/** `a` turned about the unit vector `axis`. */
function turn(a, axis, angle) {
  const along = scale(axis, dot(a, axis));
  return add(along, add(scale(subtract(a, along), Math.cos(angle)), scale(cross(axis, a), Math.sin(angle))));
}

class Box {
  min = [Infinity, Infinity, Infinity];
  max = [-Infinity, -Infinity, -Infinity];

  take(point) {
    for (let i = 0; i < 3; i++) {
      this.min[i] = Math.min(this.min[i], point[i]);
      this.max[i] = Math.max(this.max[i], point[i]);
    }
  }

  get centre() {
    return scale(add(this.min, this.max), 0.5);
  }

  get diagonal() {
    return Math.hypot(...subtract(this.max, this.min));
  }

  /** Whether a line, endless both ways, passes through. */
  meets(origin, direction) {
    let enter = -Infinity;
    let leave = Infinity;
    for (let i = 0; i < 3; i++) {
      const step = direction[i] || 1e-30;
      const a = (this.min[i] - 1e-3 - origin[i]) / step;
      const b = (this.max[i] + 1e-3 - origin[i]) / step;
      enter = Math.max(enter, Math.min(a, b));
      leave = Math.min(leave, Math.max(a, b));
    }
    return enter <= leave && this.min[0] <= this.max[0];
  }
}
