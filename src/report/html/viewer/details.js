/* global element, isDoubtful, spoken */
/* exported showDetails, faceInWords, requirementOf, table */
"use strict";
// The panel that says what is selected.

const numbered = (ids) => ids.map((id) => `#${id}`).join(" ");

function faceInWords(face) {
  const seen = face.class ? `, ${spoken(face.class)} ${Math.round(100 * face.confidence)} %` : "";
  return `#${face.id} ${face.surface}${seen}`;
}

function table(headings, rows) {
  const line = (tag, cells, className) => element("tr", { className }, cells.map((cell) => element(tag, {}, cell)));
  return element("table", {}, element("thead", {}, line("th", headings, "quiet")), rows.map(({ cells, className }) => line("td", cells, className ?? "")));
}

/** A geometric tolerance in its frame, or a size with its deviations. */
function requirementOf({ requirement: { frame, text } }) {
  const compartments = frame.map((compartment) => element("span", {}, compartment));
  return element("span", {}, frame.length > 0 ? element("span", { className: "frame" }, compartments) : null, " ", text);
}

function verdict({ check, kind, change, body }) {
  if (change) return `In the ${body.is_old ? "old" : "new"} revision; ${change}.`;
  if (kind === "datum" || kind === "overall") return null;
  const other = check.other_reading?.summary;
  if (check.advised && check.status !== "disputed") return `The network chose this reading; geometry alone would give ${other}.`;
  return {
    confirmed: "Confirmed: the rule and the network agree.",
    rule_only: "Found by a rule; the network has no opinion on it.",
    model_only: "Only the network sees this; no rule matched, so it has no sizes.",
    unexplained: "These faces are in no feature, and not on the outside of the stock.",
    disputed: `Disputed at ${numbered(check.faces ?? [])}: the network sees ${other}.`,
  }[check.status];
}

function probePoints(part, feature) {
  const triple = (v, size, places) => v.map((c) => (c / size).toFixed(places).replace(/^-(0\.0+)$/, "$1")).join(", ");
  const pairs = new Map(feature.pairs.flatMap((pair, place) => pair.map((point) => [point, [String(place + 1), feature.nominals[place]]])));
  const cells = ({ face, point, normal }, place) => [`#${face}`, triple(point, part.millimetres, part.unit === "mm" ? 3 : 4), triple(normal, 1, 3), ...(pairs.get(place) ?? [])];
  const rows = feature.points.map((probe, place) => ({ cells: cells(probe, place) }));
  const heading = element("p", { id: "probing", className: feature.reached ? "" : "doubt" }, `Probing: ${feature.probing}`);
  return [heading, rows.length > 0 ? table(["Face", "Point", "Normal", ...(pairs.size > 0 ? ["Pair", "Nominal"] : [])], rows) : null];
}

function otherReadingButton(feature, { isOtherShown, showOther }) {
  if (feature.otherFaces.length === 0) return null;
  return element("button", { id: "other-reading", type: "button", ariaPressed: isOtherShown, onclick: showOther }, "Show that reading in blue");
}

function featureInFull(part, feature, otherReading) {
  const { body } = feature;
  const sizes = feature.sizes.map((size) => ({
    cells: [size.number, spoken(size.name), size.from === "file" ? requirementOf(size) : size.value, size.limits, size.from],
    className: size.number ? "inspected" : "",
  }));
  const hasLimits = feature.sizes.some((size) => size.from);
  const uses = body.instances.length > 1 ? `, used ${body.instances.length} times` : "";
  return [
    element("h2", {}, feature.name, " ", element("span", { className: "quiet" }, feature.summary)),
    part.instances.length > 1 && !part.old_file ? element("p", { className: "quiet" }, `In body #${body.id} ${body.name}${uses}`) : null,
    part.bodies.length > 1 && !part.old_file && body.making ? element("p", { className: "quiet" }, `The body has ${body.making}`) : null,
    feature.setup ? element("p", { id: "setup" }, `Made in ${feature.setup}`) : null,
    feature.flags.map((flag) => element("p", { className: "doubt" }, `Flagged: ${flag}`)),
    element("p", { className: isDoubtful({ ...feature, flags: [] }) ? "doubt" : "quiet" }, verdict(feature)),
    otherReadingButton(feature, otherReading),
    sizes.length > 0 ? table(["No.", "Size", `In ${part.unit}`, ...(hasLimits ? ["Limits", "From"] : [])], sizes) : null,
    feature.probing ? probePoints(part, feature) : null,
  ].flat();
}

/** The numbers are as `recognize rules explain` and `learn` take them. */
function faceNumbers(ids) {
  const field = element("input", { id: "faces", readOnly: true, value: ids.join(","), ariaLabel: "Face numbers" });
  const copy = async (event) => {
    field.select();
    const done = await navigator.clipboard?.writeText(field.value).then(() => true, () => false);
    event.target.textContent = done || document.execCommand("copy") ? "Copied" : "Press Ctrl-C";
  };
  return element("div", { className: "copy" }, field, element("button", { id: "copy", type: "button", onclick: copy }, "Copy face numbers"));
}

function showDetails(part, { features, faces, picked, isOtherShown = false }, datumPicker, showOther) {
  const [first] = features;
  const parts = [];
  if (features.length === 1) parts.push(...featureInFull(part, first, { isOtherShown, showOther }));
  else if (first) parts.push(element("h2", {}, `${features.length} × ${spoken(first.kind)} `, element("span", { className: "quiet" }, part.summaryOf(features))));
  else if (faces.length > 0) parts.push(element("h2", {}, faces.length === 1 ? "1 face" : `${faces.length} faces`));
  else parts.push(element("p", { className: "quiet" }, "Pick a row or a face to see its sizes and probe points."));
  const ids = first ? [...new Set(features.flatMap((feature) => feature.ids))] : faces.map((face) => face.id);
  const others = picked?.features.filter((feature) => feature !== first).map((feature) => feature.name) ?? [];
  const also = others.length > 0 ? `; ${first ? "also " : ""}in ${others.slice(0, 6).join(", ")}${others.length > 6 ? " …" : ""}` : "";
  const about = picked ? element("p", { id: "picked", className: "quiet" }, `Face ${faceInWords(picked)}${also}`) : null;
  parts.splice(1, 0, about, ids.length > 0 ? faceNumbers(ids) : null, part.old_file ? null : datumPicker.controls(picked));
  document.getElementById("details").replaceChildren(...parts.filter(Boolean));
}
