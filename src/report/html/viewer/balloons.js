/* global subtract, scale, dot */
/* exported Balloons */
"use strict";
// Numbered balloons and datum symbols, each on a leader from its faces.

const BALLOON_HEIGHT = 20;
/** So many points of a balloon's faces are tried for one that is in sight. */
const MOST_ANCHORS = 12;

function drawn(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

/** Such as `3–5, 41`. */
function inRuns(numbers) {
  const starts = numbers.filter((number) => !numbers.includes(number - 1));
  const ends = numbers.filter((number) => !numbers.includes(number + 1));
  return starts.map((start, i) => (start === ends[i] ? `${start}` : `${start}–${ends[i]}`)).join(", ");
}

class Balloons {
  /** A feature's numbers share a balloon. Those of the body lie all over it. */
  constructor(part, camera) {
    Object.assign(this, { part, camera });
    this.numbered = part.features.flatMap((feature) => {
      const sizes = feature.sizes.filter((size) => size.number).sort((a, b) => a.number - b.number);
      const groups = feature.kind === "overall" ? sizes.map((size) => [size]) : [sizes];
      return groups.filter((group) => group.length > 0).map((group) => {
        const text = inRuns(group.map((size) => size.number));
        const measured = group[0].faces.map((id) => feature.body.faceById.get(id)).filter((face) => feature.faces.includes(face));
        return { text, feature, faces: measured.length > 0 || feature.kind === "overall" ? measured : feature.core };
      });
    });
    this.datums = part.features.filter(({ kind }) => kind === "datum").map((datum) => ({ text: datum.label, isDatum: true, faces: datum.faces }));
    for (const text of part.old_file ? ["old", "new"] : []) {
      const faces = part.faces.filter(({ body }) => body.is_old === (text === "old")).sort((a, b) => b.area - a.area);
      this.datums.push({ text, isDatum: true, faces });
    }
  }

  /** Where a mark's leader ends in the present view, and whether that can be seen. */
  anchor({ faces }) {
    const { part, camera } = this;
    const some = faces.slice(0, MOST_ANCHORS / 3);
    const spots = some.flatMap((face) => part.spots(face, face.body.instances[0], MOST_ANCHORS / some.length).map((spot) => ({ face, spot })));
    const seen = spots.find(({ face, spot }) => part.pick(spot, scale(camera.back, -1))?.face === face);
    const offset = subtract((seen ?? spots[0]).spot, camera.target);
    const { clientWidth, clientHeight } = camera.canvas;
    return { x: clientWidth / 2 + dot(offset, camera.right) / camera.pixel, y: clientHeight / 2 - dot(offset, camera.up) / camera.pixel, isSeen: Boolean(seen) };
  }

  anchored(marks) {
    return marks.filter((mark) => mark.faces.length > 0).map((mark) => ({ ...mark, ...this.anchor(mark) }));
  }

  /** Each balloon takes the nearest free place round its anchor, trying outwards from the middle first. */
  draw(svg, marks) {
    const { clientWidth, clientHeight } = this.camera.canvas;
    const inView = marks.filter(({ x, y }) => x > 0 && y > 0 && x < clientWidth && y < clientHeight);
    const taken = inView.map(({ x, y }) => ({ x, y, width: 4, height: 4 }));
    const place = (mark) => {
      const size = { width: Math.max(BALLOON_HEIGHT, 7 * mark.text.length + 10), height: BALLOON_HEIGHT };
      const outwards = Math.atan2(mark.y - clientHeight / 2, mark.x - clientWidth / 2);
      const at = (attempt) => {
        const [reach, angle] = [34 + 1.2 * attempt, outwards + 2.4 * attempt];
        return { x: mark.x + reach * Math.cos(angle), y: mark.y + reach * Math.sin(angle), ...size };
      };
      const isClear = (own, other) => Math.abs(own.x - other.x) > (own.width + other.width) / 2 + 2 || Math.abs(own.y - other.y) > (own.height + other.height) / 2 + 2;
      const fits = (own) => Math.abs(own.x - clientWidth / 2) < (clientWidth - own.width) / 2 && Math.abs(own.y - clientHeight / 2) < (clientHeight - own.height) / 2;
      const box = Array.from({ length: 250 }, (_, attempt) => at(attempt)).find((own) => fits(own) && taken.every((other) => isClear(own, other))) ?? at(0);
      taken.push(box);
      return box;
    };
    const placed = inView.map((mark) => [mark, place(mark)]);
    svg.setAttribute("viewBox", `0 0 ${clientWidth} ${clientHeight}`);
    svg.replaceChildren(...placed.map(([mark, box]) => leader(mark, box)), ...placed.map(([mark, box]) => balloon(mark, box)));
  }
}

/** A datum's ends in a triangle. One to a face that is out of sight is dashed. */
function leader({ x, y, isDatum, isSeen }, box) {
  const turn = (Math.atan2(box.y - y, box.x - x) * 180) / Math.PI;
  const end = isDatum ? drawn("path", { d: "M0 -5V5L9 0Z", transform: `translate(${x} ${y}) rotate(${turn})` }) : drawn("circle", { cx: x, cy: y, r: 2 });
  return drawn("g", { class: isSeen ? "leader" : "leader behind" }, drawn("line", { x1: x, y1: y, x2: box.x, y2: box.y }), end);
}

function balloon({ text, isDatum }, { x, y, width, height }) {
  const outline = drawn("rect", { x: x - width / 2, y: y - height / 2, width, height, rx: isDatum ? 0 : height / 2 });
  return drawn("g", { class: isDatum ? "datum" : "balloon" }, outline, drawn("text", { x, y }, text));
}
