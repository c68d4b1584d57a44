/* exported paintOfKind */
"use strict";
// The colour of each kind of feature, which is the same on every page.

const [SOLID, STRIPED, DOTTED] = [0, 1, 2];

/**
 * Each hue, with the kinds that have it solid and those that have it striped. Of two in a list, the first is
 * milled and the second is of sheet metal, so no body has both. The commonest kinds have Okabe and Ito's hues,
 * which colour-blind readers can tell apart, and those with large faces have light ones, on which edges show.
 */
const PALETTE = [
  { hue: "#56b4e9", solid: ["web", "sheet"], striped: ["teeth"] },
  { hue: "#e69f00", solid: ["rib", "bend"], striped: ["flats", "hinge"] },
  { hue: "#009e73", solid: ["flange", "tab"], striped: ["ball", "gusset"] },
  { hue: "#cc79a7", solid: ["fillet"], striped: ["thin_region"] },
  { hue: "#f0e442", solid: ["pocket", "recess"], striped: ["thread"] },
  { hue: "#0072b2", solid: ["slot"], striped: ["hole_grid"] },
  { hue: "#d55e00", solid: ["chamfer"], striped: ["marking"] },
  { hue: "#882255", solid: ["hole"], striped: ["bolt_circle"] },
  { hue: "#7a52d1", solid: ["passage", "cutout"], striped: ["groove", "relief"] },
  { hue: "#9ff0d8", solid: ["step", "notch"], striped: ["bore", "bridge"] },
  { hue: "#8f6238", solid: ["boss", "emboss"], striped: ["coaxial_holes"] },
  { hue: "#8fd15c", solid: ["shaft", "bead"], striped: ["pad", "louvre"] },
  { hue: "#bdb0ff", solid: ["taper", "dimple"], striped: ["unmatched"] },
  { hue: "#f5c9a0", solid: ["contour", "collar"], striped: ["outline"] },
  { hue: "#ff4d6a", solid: [], striped: ["unexplained"] },
];

const SHIPPED = new Map(PALETTE.flatMap(({ hue, solid, striped }) => [
  ...solid.map((kind) => [kind, { hue, hatch: SOLID }]),
  ...striped.map((kind) => [kind, { hue, hatch: STRIPED }]),
]));

/** A point on a ring of fairly light colours, chosen by the FNV-1a hash of the name. */
function hueOfName(name) {
  let hash = 0x811c9dc5;
  for (const letter of name) hash = Math.imul(hash ^ letter.codePointAt(0), 0x01000193) >>> 0;
  const degrees = hash % 360;
  const channel = (peak) => Math.round(160 + 90 * Math.cos(((degrees - peak) * Math.PI) / 180));
  return `#${[0, 120, 240].map((peak) => channel(peak).toString(16)).join("")}`;
}

/** Only users' kinds are dotted, so none looks like a shipped one. */
const paintOfKind = (kind) => SHIPPED.get(kind) ?? { hue: hueOfName(kind), hatch: DOTTED };
