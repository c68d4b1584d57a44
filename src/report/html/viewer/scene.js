/* global add, subtract, scale, dot, RAMP, BY_THICKNESS, channelsOf */
/* exported Scene */
"use strict";
// Draws the part with WebGL2. A small texture holds each face's colour, hatching and state.

const ROW = 1024;
const PLACE = `#version 300 es
  uniform mat3 turn;
  uniform vec3 shift, squeeze;
  layout(location = 0) in vec3 point;
  vec4 place(vec3 at) { return vec4((turn * at + shift) * squeeze, 1.0); }`;

const FACES = [
  `${PLACE}
  uniform highp sampler2D paints;
  layout(location = 1) in vec3 normal;
  layout(location = 2) in uint face;
  layout(location = 3) in float thickness;
  out vec3 facing;
  out float thick;
  flat out vec4 paint;
  void main() {
    gl_Position = place(point);
    facing = turn * normal;
    thick = thickness;
    paint = texelFetch(paints, ivec2(face % ${ROW}u, face / ${ROW}u), 0);
  }`,
  `#version 300 es
  precision highp float;
  uniform float opacity, pixel;
  uniform vec2 range;
  in vec3 facing;
  in float thick;
  flat in vec4 paint;
  out vec4 colour;
  const vec3 ramp[] = vec3[](${RAMP.map((hue) => `vec3(${channelsOf(hue)}) / 255.0`)});
  vec3 onScale() {
    float share = range.y > 1.001 * range.x ? log(thick / range.x) / log(range.y / range.x) : 0.5;
    float at = clamp(share, 0.0, 0.9999) * ${RAMP.length - 1}.0;
    return mix(ramp[int(at)], ramp[int(at) + 1], fract(at));
  }
  void main() {
    vec3 n = normalize(facing);
    float light = 0.56 + 0.22 * abs(n.z) + 0.34 * max(dot(n, normalize(vec3(-0.35, 0.7, 0.6))), 0.0);
    int hatch = int(paint.a * 255.0 + 0.5);
    vec2 at = gl_FragCoord.xy / pixel;
    if (hatch == 1 && mod(at.x + at.y, 8.0) < 2.5 || hatch == 2 && length(mod(at, 6.0) - 3.0) < 1.5) light *= 0.6;
    // Deep shade would change the thickness that a colour seems to mean.
    bool scaled = hatch == ${BY_THICKNESS} && thick > 0.0;
    colour = vec4(min(scaled ? onScale() * mix(light, 1.0, 0.6) : paint.rgb * light, 1.0), 1.0) * opacity;
  }`,
];

// Lines are drawn as thin rectangles: WebGL's own are one device pixel wide, and some drivers misplace their depth.
const LINES = [
  `${PLACE}
  uniform vec2 width;
  layout(location = 1) in vec3 end;
  void main() {
    vec4 from = place(point), to = place(end);
    vec2 along = normalize((to.xy - from.xy) / width + 1e-9);
    gl_Position = gl_VertexID < 2 ? from : to;
    gl_Position.xy += vec2(-along.y, along.x) * width * (gl_VertexID % 2 == 0 ? 1.0 : -1.0);
  }`,
  `#version 300 es
  precision highp float;
  uniform vec4 ink;
  out vec4 colour;
  void main() { colour = vec4(ink.rgb, 1.0) * ink.a; }`,
];

const DOTS = [
  `${PLACE}
  uniform float size;
  void main() { gl_Position = place(point); gl_PointSize = size; }`,
  `#version 300 es
  precision highp float;
  uniform vec4 ink;
  out vec4 colour;
  void main() {
    float out_by = length(gl_PointCoord - 0.5);
    if (out_by > 0.5) discard;
    colour = vec4(out_by > 0.34 ? vec3(1.0) : ink.rgb, 1.0) * ink.a;
  }`,
];

class Scene {
  constructor(canvas, part) {
    const gl = canvas.getContext("webgl2", { antialias: true, preserveDrawingBuffer: true });
    if (!gl) throw new Error("this browser has no WebGL2");
    Object.assign(this, { gl, canvas, part, marks: null, lit: [] });
    this.programs = { faces: this.link(FACES), lines: this.link(LINES), dots: this.link(DOTS) };
    this.buffers = new Map(part.bodies.map((body) => [body, this.upload(body)]));
    this.pins = this.lineArray(new Float32Array());
    this.dots = this.vertexArray([[new Float32Array(), gl.FLOAT]]);
  }

  link(sources) {
    const { gl } = this;
    const program = gl.createProgram();
    [gl.VERTEX_SHADER, gl.FRAGMENT_SHADER].forEach((type, i) => {
      const shader = gl.createShader(type);
      gl.shaderSource(shader, sources[i]);
      gl.compileShader(shader);
      gl.attachShader(program, shader);
    });
    gl.linkProgram(program);
    if (!gl.getProgramParameter(program, gl.LINK_STATUS)) throw new Error(gl.getProgramInfoLog(program));
    return program;
  }

  /** Gives the array with its last buffer. */
  vertexArray(attributes) {
    const { gl } = this;
    const array = gl.createVertexArray();
    gl.bindVertexArray(array);
    const buffers = attributes.map(([data, type, size = 3], place) => {
      const buffer = gl.createBuffer();
      gl.bindBuffer(gl.ARRAY_BUFFER, buffer);
      gl.bufferData(gl.ARRAY_BUFFER, data, gl.STATIC_DRAW);
      gl.enableVertexAttribArray(place);
      if (type === gl.UNSIGNED_INT) gl.vertexAttribIPointer(place, 1, type, 0, 0);
      else gl.vertexAttribPointer(place, size, type, type === gl.BYTE, 0, 0);
      return buffer;
    });
    return { array, buffer: buffers.pop() };
  }

  /** Each pair of points is one instance of a rectangle. */
  lineArray(ends) {
    const { gl } = this;
    const made = this.vertexArray([[ends, gl.FLOAT]]);
    for (const place of [0, 1]) {
      gl.enableVertexAttribArray(place);
      gl.vertexAttribPointer(place, 3, gl.FLOAT, false, 24, 12 * place);
      gl.vertexAttribDivisor(place, 1);
    }
    return made;
  }

  upload(body) {
    const { gl } = this;
    const edges = this.lineArray(body.edges);
    const faces = this.vertexArray([[body.points, gl.FLOAT], [body.normals, gl.BYTE], [body.faceOfVertex, gl.UNSIGNED_INT], [body.thicknesses, gl.FLOAT, 1]]);
    gl.bindBuffer(gl.ELEMENT_ARRAY_BUFFER, gl.createBuffer());
    gl.bufferData(gl.ELEMENT_ARRAY_BUFFER, body.triangles, gl.STATIC_DRAW);
    return { faces, edges, paints: gl.createTexture() };
  }

  /** Colours the faces. If some are `lit`, the rest are pale, and the lit ones show through them. */
  paint(paintOf, lit) {
    const { gl } = this;
    this.lit = [...lit];
    for (const [body, { paints }] of this.buffers) {
      const rows = Math.ceil(body.faces.length / ROW);
      const texels = new Uint8Array(4 * ROW * rows);
      for (const face of body.faces) {
        const { hue, hatch } = paintOf(face);
        const pale = lit.size > 0 && !lit.has(face);
        const channels = channelsOf(hue);
        texels.set(pale ? [...channels.map((c) => 0.1 * c + 228), 0] : [...channels, hatch], 4 * face.index);
      }
      gl.bindTexture(gl.TEXTURE_2D, paints);
      gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, gl.NEAREST);
      gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA, ROW, rows, 0, gl.RGBA, gl.UNSIGNED_BYTE, texels);
    }
  }

  /** Shows the probe points of a feature, or of none. */
  mark(feature, instance) {
    this.marks = feature ? { points: feature.points, instance } : null;
  }

  use(program, instance, camera, values) {
    const { gl, canvas, part } = this;
    const view = (v) => [camera.right, camera.up, camera.back].map((axis) => dot(axis, v));
    const depth = part.box.diagonal + Math.hypot(...subtract(camera.target, part.box.centre));
    const squeeze = [canvas.height / canvas.width / camera.reach, 1 / camera.reach, -1 / depth];
    const at = (name) => gl.getUniformLocation(program, name);
    gl.useProgram(program);
    gl.uniformMatrix3fv(at("turn"), false, instance.axes.flatMap(view));
    for (const [name, value] of Object.entries({ ...values, squeeze, shift: view(subtract(instance.origin, camera.target)) })) {
      gl[`uniform${[value].flat().length}fv`](at(name), [value].flat());
    }
  }

  draw(camera) {
    const { gl, canvas } = this;
    const pixel = window.devicePixelRatio;
    [canvas.width, canvas.height] = [canvas.clientWidth, canvas.clientHeight].map((size) => Math.max(1, Math.round(size * pixel)));
    gl.viewport(0, 0, canvas.width, canvas.height);
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);
    [gl.DEPTH_TEST, gl.POLYGON_OFFSET_FILL, gl.BLEND].forEach((state) => gl.enable(state));
    gl.blendFunc(gl.ONE, gl.ONE_MINUS_SRC_ALPHA);
    gl.polygonOffset(1.2 * pixel, 4);
    gl.depthFunc(gl.LEQUAL);
    for (const instance of this.part.instances) this.drawFaces(instance, camera, { opacity: 1, pixel }, [{ first: 0, end: instance.body.triangles.length }]);
    gl.disable(gl.POLYGON_OFFSET_FILL);
    const ink = this.lit.length > 0 ? [0.3, 0.33, 0.37, 1] : [0.08, 0.1, 0.13, 1];
    for (const instance of this.part.instances) this.drawLines(instance, camera, ink, this.buffers.get(instance.body).edges, instance.body.edges.length / 6);
    gl.depthFunc(gl.GREATER);
    gl.depthMask(false);
    for (const instance of this.part.instances) {
      this.drawFaces(instance, camera, { opacity: 0.22, pixel }, this.lit.filter((face) => face.body === instance.body));
    }
    if (this.marks) this.drawProbes(camera, pixel);
    gl.depthMask(true);
  }

  drawFaces(instance, camera, values, ranges) {
    const { gl } = this;
    const { faces, paints } = this.buffers.get(instance.body);
    this.use(this.programs.faces, instance, camera, { ...values, range: this.part.thickness ?? [1, 1] });
    gl.bindVertexArray(faces.array);
    gl.bindTexture(gl.TEXTURE_2D, paints);
    for (const { first, end } of ranges) gl.drawElements(gl.TRIANGLES, end - first, gl.UNSIGNED_INT, 4 * first);
  }

  drawLines(instance, camera, ink, { array }, count) {
    const { gl, canvas } = this;
    this.use(this.programs.lines, instance, camera, { ink, width: [1.1 / canvas.clientWidth, 1.1 / canvas.clientHeight] });
    gl.bindVertexArray(array);
    gl.drawArraysInstanced(gl.TRIANGLE_STRIP, 0, 4, count);
  }

  /** Each point has a pin along its normal. Those behind the part are faint. */
  drawProbes(camera, pixel) {
    const { gl } = this;
    const { points, instance } = this.marks;
    const off = ({ point, normal }, pixels) => add(subtract(point, instance.body.centre), scale(normal, pixels * camera.pixel));
    for (const [{ buffer }, places] of [[this.pins, [0, 26]], [this.dots, [6]]]) {
      gl.bindBuffer(gl.ARRAY_BUFFER, buffer);
      gl.bufferData(gl.ARRAY_BUFFER, new Float32Array(points.flatMap((probe) => places.flatMap((pixels) => off(probe, pixels)))), gl.DYNAMIC_DRAW);
    }
    for (const [test, opacity] of [[gl.GREATER, 0.3], [gl.LEQUAL, 1]]) {
      const ink = [0, 0.2, 0.55, opacity];
      gl.depthFunc(test);
      this.drawLines(instance, camera, ink, this.pins, points.length);
      this.use(this.programs.dots, instance, camera, { ink, size: 11 * pixel });
      gl.bindVertexArray(this.dots.array);
      gl.drawArrays(gl.POINTS, 0, points.length);
    }
  }
}
