/* global add, scale, dot, cross, unit, turn */
/* exported stanceOf */
"use strict";
// How the part lies when the page opens: as on the machine, with its main setup's direction upwards.

/** How far the points of a body reach along a direction. */
function extent({ points }, [x, y, z]) {
  let least = Infinity;
  let greatest = -Infinity;
  for (let at = 0; at < points.length; at += 3) {
    const level = x * points[at] + y * points[at + 1] + z * points[at + 2];
    least = Math.min(least, level);
    greatest = Math.max(greatest, level);
  }
  return greatest - least;
}

/** The way of the long side of the least rectangle round a body that is seen from `up`, to a degree. */
function longSide(body, up) {
  const axis = Math.abs(up[0]) < 0.9 ? [1, 0, 0] : [0, 1, 0];
  const start = unit(add(axis, scale(up, -dot(axis, up))));
  let best = { area: Infinity, way: start };
  for (let degrees = 0; degrees < 90; degrees++) {
    const first = turn(start, up, (degrees * Math.PI) / 180);
    const second = cross(up, first);
    const length = extent(body, first);
    const width = extent(body, second);
    // The margins keep a disc or a square on the file's axes.
    if (length * width < 0.995 * best.area) best = { area: length * width, way: width > 1.01 * length ? second : first };
  }
  return best.way;
}

/** The directions to the right, to the rear and upwards, or null if no body has a setup. The largest body decides. */
function stanceOf(part) {
  const bodies = part.bodies.filter((body) => body.upwards && !body.is_old && body.instances.length > 0);
  const [body] = bodies.sort((a, b) => b.box.diagonal - a.box.diagonal);
  if (!body) return null;
  const up = unit(body.upwards);
  const right = longSide(body, up);
  return [right, cross(up, right), up].map((way) => body.instances[0].direction(way));
}
