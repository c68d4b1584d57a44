/* global element, requirementOf, scale, spoken, table */
/* exported makeSheet */
"use strict";
// The sheet that is printed: the part from two sides with its balloons, and the table of characteristics.

function ballooned({ camera, scene, balloons }, marks) {
  const { canvas } = camera;
  scene?.draw(camera);
  const picture = element("canvas", { width: canvas.width, height: canvas.height });
  picture.getContext("2d").drawImage(canvas, 0, 0);
  const overlay = document.getElementById("balloons").cloneNode();
  overlay.removeAttribute("id");
  balloons.draw(overlay, marks);
  return element("figure", {}, picture, overlay);
}

/** The first view is from where the user looks. What is hidden there goes on the second, from behind. */
function views(viewer) {
  const { camera, balloons, part } = viewer;
  const { right, up, back, target, reach } = camera;
  camera.frame(part.outline(), 1.2, 0);
  const marks = balloons.anchored([...balloons.datums, ...balloons.numbered]);
  const figures = [ballooned(viewer, marks.filter((mark) => mark.isSeen))];
  if (marks.some((mark) => !mark.isSeen)) {
    Object.assign(camera, { right: scale(right, -1), back: scale(back, -1) });
    camera.frame(part.outline(), 1.2, 0);
    figures.push(ballooned(viewer, balloons.anchored(marks.filter((mark) => !mark.isSeen))));
  }
  Object.assign(camera, { right, up, back, target, reach });
  return figures;
}

function makeSheet(viewer) {
  const { part } = viewer;
  const sizes = part.features.flatMap((feature) => feature.sizes.filter((size) => size.number).map((size) => ({ feature, ...size })));
  const row = (size) => ({ cells: [size.number, size.feature.name, spoken(size.name), requirementOf(size), size.limits, size.from, ""] });
  const headings = ["No.", "Feature", "Characteristic", `Requirement, in ${part.unit}`, "Limits", "From", "Result"];
  document.getElementById("sheet").replaceChildren(...views(viewer), table(headings, sizes.sort((a, b) => a.number - b.number).map(row)));
}
