/* global add, subtract, scale, dot, cross, Box */
/* exported Part */
"use strict";
// The bodies with their faces and features, where the assembly puts them, and what a ray meets.

async function unpack(text, Type) {
  const letters = atob(text);
  const bytes = new Uint8Array(letters.length).map((_, i) => letters.charCodeAt(i));
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  return new Type(await new Response(stream).arrayBuffer());
}

/** One use of a body. Its local coordinates are the body's own, less the body's centre. */
class Instance {
  constructor(body, placement) {
    this.body = body;
    this.axes = [placement.x, placement.y, placement.z];
    this.origin = add(placement.origin, this.direction(body.centre));
  }

  direction(v) {
    return add(scale(this.axes[0], v[0]), add(scale(this.axes[1], v[1]), scale(this.axes[2], v[2])));
  }

  place(local) {
    return add(this.origin, this.direction(local));
  }

  localDirection(v) {
    return this.axes.map((axis) => dot(axis, v));
  }
}

/** A feature's faces without one that reaches far beyond the rest, as the top that all ribs share does. */
function coreOf(faces) {
  const [largest, ...rest] = [...faces].sort((a, b) => b.box.diagonal - a.box.diagonal);
  const box = new Box();
  rest.forEach((face) => [face.box.min, face.box.max].forEach((corner) => box.take(corner)));
  return largest?.box.diagonal > 1.5 * box.diagonal ? rest : faces;
}

/** The least and greatest of some thicknesses, or null if none is a wall's. */
function rangeOf(thicknesses) {
  const own = thicknesses.filter((thickness) => thickness > 0);
  return own.length > 0 ? [own.reduce((a, b) => Math.min(a, b)), own.reduce((a, b) => Math.max(a, b))] : null;
}

class Body {
  static async load(data) {
    const { counts, points, normals, thicknesses, triangles, edges, centre } = data.geometry;
    const body = Object.assign(new Body(), data, {
      centre,
      points: await unpack(points, Float32Array),
      normals: await unpack(normals, Int8Array),
      thicknesses: await unpack(thicknesses, Float32Array),
      triangles: await unpack(triangles, Uint32Array),
      edges: await unpack(edges, Float32Array),
    });
    body.layOutFaces(await unpack(counts, Uint32Array));
    body.linkFeatures();
    body.instances = data.placements.map((placement) => new Instance(body, placement));
    return body;
  }

  layOutFaces(counts) {
    this.faceOfVertex = new Uint32Array(this.points.length / 3);
    this.box = new Box();
    let vertex = 0;
    let corner = 0;
    this.faces.forEach((face, index) => {
      Object.assign(face, { body: this, index, features: [], box: new Box(), first: corner, end: corner + 3 * counts[2 * index + 1] });
      for (; corner < face.end; corner++) {
        this.triangles[corner] += vertex;
        face.box.take(this.corner(corner));
        this.box.take(this.corner(corner));
      }
      face.thickness = rangeOf(this.thicknesses.subarray(vertex, vertex + counts[2 * index]));
      this.faceOfVertex.fill(index, vertex, (vertex += counts[2 * index]));
    });
  }

  /** A face's first feature is the one that is measured on it, or else the smallest. */
  linkFeatures() {
    this.faceById = new Map(this.faces.map((face) => [face.id, face]));
    this.features.push(...this.datums.map((datum) => ({ ...datum, label: datum.name, name: `DATUM_${datum.name}` })));
    if (this.unexplained.length > 0) {
      const summary = `${this.unexplained.length} ${this.unexplained.length === 1 ? "face" : "faces"}`;
      const blank = { sizes: [], measured: [], points: [], pairs: [], flags: [], reached: true };
      this.features.push({ ...blank, name: "UNEXPLAINED", kind: "unexplained", summary, faces: this.unexplained, check: { status: "unexplained" } });
    }
    for (const feature of this.features) {
      Object.assign(feature, { body: this, ids: feature.faces, measured: new Set(feature.measured) });
      feature.faces = feature.ids.map((id) => this.faceById.get(id)).filter(Boolean);
      feature.core = coreOf(feature.faces);
      feature.otherFaces = (feature.check.other_reading?.faces ?? []).map((id) => this.faceById.get(id)).filter(Boolean);
      if (feature.kind !== "datum") feature.faces.forEach((face) => face.features.push(feature));
    }
    for (const face of this.faces) {
      face.features.sort((a, b) => b.measured.has(face.id) - a.measured.has(face.id) || a.ids.length - b.ids.length);
    }
  }

  corner(place) {
    const at = 3 * this.triangles[place];
    return [this.points[at], this.points[at + 1], this.points[at + 2]];
  }

  /** How far along a line the triangle at `place` is met, by Möller and Trumbore's method. */
  meet(place, origin, direction) {
    const a = this.corner(place);
    const [ab, ac, ao] = [this.corner(place + 1), this.corner(place + 2), origin].map((p) => subtract(p, a));
    const p = cross(direction, ac);
    const q = cross(ao, ab);
    const size = dot(ab, p);
    const u = dot(ao, p) / size;
    const v = dot(direction, q) / size;
    return u >= 0 && v >= 0 && u + v <= 1 ? dot(ac, q) / size : Infinity;
  }
}

class Part {
  static async load(data) {
    const bodies = await Promise.all(data.bodies.map(Body.load));
    const instances = bodies.flatMap((body) => body.instances);
    const part = Object.assign(new Part(), data, { bodies, instances, features: bodies.flatMap((body) => body.features), box: new Box() });
    part.faces = bodies.flatMap((body) => body.faces);
    part.thickness = rangeOf(part.faces.flatMap((face) => face.thickness ?? []));
    for (const point of part.outline()) part.box.take(point);
    return part;
  }

  /** Of some features of one row: their own summary if they share it, and else the row's, which has ranges. */
  summaryOf([first, ...rest]) {
    return rest.every(({ summary }) => summary === first.summary) ? first.summary : this.rows[first.row];
  }

  /** Shifts the old revision until it is clear of the new one. */
  setApart(way) {
    const levels = (isOld) => {
      const box = new Box();
      for (const point of this.outline(this.faces.filter(({ body }) => body.is_old === isOld))) box.take([dot(point, way), 0, 0]);
      return box;
    };
    const shift = scale(way, levels(false).max[0] - levels(true).min[0] + 0.08 * this.box.diagonal);
    for (const instance of this.instances.filter(({ body }) => body.is_old)) instance.origin = add(instance.origin, shift);
    for (const point of this.outline()) this.box.take(point);
  }

  /** The corners of the triangles of some faces, in the uses that `instancesOf` gives for their bodies. */
  *outline(faces = this.faces, instancesOf = (body) => body.instances) {
    for (const face of faces) {
      for (const instance of instancesOf(face.body)) {
        for (let place = face.first; place < face.end; place++) yield instance.place(face.body.corner(place));
      }
    }
  }

  /** The middles of some triangles of a face: its largest, and others from all over it. */
  spots(face, instance, count) {
    const middles = [];
    for (let place = face.first; place < face.end; place += 3) {
      const [a, b, c] = [0, 1, 2].map((i) => face.body.corner(place + i));
      middles.push({ size: Math.hypot(...cross(subtract(b, a), subtract(c, a))), point: scale(add(a, add(b, c)), 1 / 3) });
    }
    const largest = middles.reduce((best, own) => (own.size > best.size ? own : best), { size: -1, point: face.box.centre });
    const step = Math.ceil(middles.length / count);
    return [largest, ...middles.filter((_, i) => count > 1 && i % step === 0)].map(({ point }) => instance.place(point));
  }

  /** What is seen first on the line of sight through `point`, or null. */
  pick(point, direction) {
    let nearest = null;
    for (const instance of this.instances) {
      const { body } = instance;
      const origin = instance.localDirection(subtract(point, instance.origin));
      const way = instance.localDirection(direction);
      if (!body.box.meets(origin, way)) continue;
      for (const face of body.faces) {
        if (!face.box.meets(origin, way)) continue;
        for (let place = face.first; place < face.end; place += 3) {
          const distance = body.meet(place, origin, way);
          if (distance < (nearest?.distance ?? Infinity)) nearest = { distance, face, instance };
        }
      }
    }
    return nearest && { ...nearest, point: add(point, scale(direction, nearest.distance)) };
  }
}
