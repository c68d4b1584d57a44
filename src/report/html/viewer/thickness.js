/* global PLAIN, element */
/* exported RAMP, BY_THICKNESS, thicknessColouring, thicknessInWords */
"use strict";
// Colours walls by how thick they are. The scale is logarithmic, so that a heavy lug leaves room to tell 2 from 2.5.

/** From thin to thick: points of viridis, by van der Walt and Smith. The thinnest walls are the brightest. */
const RAMP = ["#fde725", "#7ad151", "#22a884", "#2a788e", "#414487"];
/** In place of a hatching, this tells the scene to take each point's colour from the ramp. */
const BY_THICKNESS = 3;

const sizeInWords = (part, size) => (size / part.millimetres).toFixed(part.unit === "mm" ? 2 : 3);

function thicknessInWords(part, { thickness }) {
  return thickness ? `, ${[...new Set(thickness.map((size) => sizeInWords(part, size)))].join(" to ")} thick` : "";
}

function scaleOf(part) {
  const [least, most] = part.thickness;
  const sizes = RAMP.map((_, place) => sizeInWords(part, least * (most / least) ** (1 - place / (RAMP.length - 1))));
  const isEven = most <= 1.001 * least;
  const bar = element("span", { className: "swatch" });
  bar.style.background = isEven ? RAMP[(RAMP.length - 1) / 2] : `linear-gradient(to top, ${RAMP})`;
  const ticks = (isEven ? sizes.slice(0, 1) : sizes).map((size) => element("span", {}, `${size} ${part.unit}`));
  const scale = element("li", { className: "scale", ariaLabel: "Wall thickness" }, bar, element("span", { className: "ticks" }, ticks));
  if (isEven) scale.style.height = "auto";
  return scale;
}

/** As `colouring`, with a scale in place of all entries but that for the faces of no wall. */
function thicknessColouring(part) {
  const other = { ...PLAIN, label: "no wall", count: part.faces.filter((face) => !face.thickness).length };
  const wall = { ...PLAIN, hatch: BY_THICKNESS };
  return { entries: [other], scale: part.thickness ? [scaleOf(part)] : [], of: (face) => (face.thickness ? wall : other) };
}
