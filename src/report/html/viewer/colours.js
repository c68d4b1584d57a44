/* global paintOfKind */
/* exported colouring, isDoubtful, STATUSES, PLAIN, spoken, statusOf, channelsOf */
"use strict";
// Which colour each face has.

/** Okabe and Ito's, with one of Paul Tol's; colour-blind readers can tell them apart. Past eight classes, hatching does. */
const HUES = ["#56b4e9", "#e69f00", "#009e73", "#cc79a7", "#f0e442", "#0072b2", "#d55e00", "#882255"];
const PLAIN = { hue: "#c9ced4", hatch: 0 };
/** The more doubtful first, each with its hue. */
const STATUSES = new Map([["flagged", HUES[7]], ["disputed", HUES[6]], ["model_only", HUES[3]], ["unexplained", HUES[4]], ["rule_only", HUES[0]], ["confirmed", HUES[2]],
  ["added", HUES[2]], ["removed", HUES[6]], ["resized", HUES[1]], ["moved", HUES[0]]]);
const NO_FEATURE = ["no feature", "unchanged", "base of a feature", "no class", "stock", "other"];

const statusOf = (feature) => feature.change ?? (feature.flags.length > 0 ? "flagged" : feature.check.status);
const isDoubtful = (feature) => !["confirmed", "rule_only"].includes(statusOf(feature));
const channelsOf = (hue) => [1, 3, 5].map((at) => parseInt(hue.slice(at, at + 2), 16));
const spoken = (name) => name.replaceAll("_", " ");

/** A plate is not a boss because one stands on it. */
const isOnlyBase = (face) =>
  face.features.length > 0 && NO_FEATURE.includes(face.class) && face.features.every(({ core, measured }) => !core.includes(face) && !measured.has(face.id));

/** A face that only gives the body's size is in no feature. */
const featuresOf = (face) => face.features.filter(({ kind }) => kind !== "overall");

const LABELS = {
  kind: (face) => (isOnlyBase(face) ? "base of a feature" : (featuresOf(face)[0]?.kind ?? "no feature")),
  change: (face) => face.features.find(({ core, kind }) => core.includes(face) || kind === "overall")?.change ?? "unchanged",
  class: (face) => face.class ?? "no class",
  status: (face) => (featuresOf(face).length > 0 ? statusOf(face.features.find(isDoubtful) ?? featuresOf(face)[0]) : "no feature"),
};

/** The label of each face, and the legend: each label with its count of faces, hue and hatching. */
function colouring(part, by) {
  const legend = new Map();
  for (const face of part.faces) {
    const label = LABELS[by](face);
    const entry = legend.get(label) ?? legend.set(label, { label, count: 0, area: 0 }).get(label);
    entry.count += 1;
    entry.area += face.area;
  }
  // Among classes, the lightest hues go to the largest areas, on which edges must show.
  const entries = [...legend.values()].sort((a, b) => NO_FEATURE.includes(a.label) - NO_FEATURE.includes(b.label) || b.area - a.area);
  entries.forEach((entry, place) => {
    if (NO_FEATURE.includes(entry.label)) Object.assign(entry, PLAIN);
    else if (by === "kind") Object.assign(entry, paintOfKind(entry.label));
    else if (by === "status" || by === "change") Object.assign(entry, { hue: STATUSES.get(entry.label), hatch: 0 });
    else Object.assign(entry, { hue: HUES[place % HUES.length], hatch: Math.floor(place / HUES.length) % 3 });
  });
  return { entries, of: (face) => legend.get(LABELS[by](face)) };
}
