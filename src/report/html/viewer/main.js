/* global Part, Balloons, DatumPicker, makeSheet, Camera, Scene, FeatureList, colouring, thicknessColouring, thicknessInWords, element, showDetails, faceInWords, scale, spoken */
"use strict";
// Holds the selection, and ties the view, the legend and the list together.

const byId = (id) => document.getElementById(id);
const NOTHING = { features: [], faces: [] };
/** More balloons than this would hide the part, so they begin switched off. */
const MOST_BALLOONS = 150;
const OTHER_READING = "#0050ff";

function fail(error) {
  Object.assign(byId("failure"), { hidden: false, textContent: `The part cannot be drawn: ${error.message}.` });
}

function showHeading(part) {
  const counted = (count, noun, plural) => `${count} ${count === 1 ? noun : plural}`;
  const bodies = part.instances.length > 1 ? `${counted(part.bodies.length, "body", "bodies")} in ${part.instances.length} places` : part.bodies[0].name;
  const facts = [bodies, counted(part.faces.length, "face", "faces"), `sizes in ${part.unit}`, part.tolerance, "positions in each part's own coordinates"];
  const files = [part.old_file, part.file].filter(Boolean);
  document.title = byId("title").textContent = files.map((file) => file.split(/[\\/]/).pop()).join(" → ");
  byId("about").textContent = (part.old_file ? [`sizes in ${part.unit}`] : facts).filter(Boolean).join(" · ");
  byId("making").textContent = part.bodies.length === 1 && !part.old_file ? part.bodies[0].making : "";
  const warnings = byId("warnings");
  Object.assign(warnings, { hidden: part.warnings.length === 0, open: part.warnings.length < 3 });
  warnings.firstElementChild.textContent = counted(part.warnings.length, ...(part.old_file ? ["note", "notes"] : ["warning", "warnings"]));
  warnings.lastElementChild.append(...part.warnings.map((warning) => element("li", {}, warning)));
}

class Viewer {
  selection = NOTHING;

  constructor(part) {
    const canvas = byId("view");
    this.part = part;
    this.camera = new Camera(canvas, part, () => this.redraw());
    this.list = new FeatureList(part, (features) => this.choose(features));
    this.balloons = new Balloons(part, this.camera);
    this.datumPicker = new DatumPicker(() => this.select(this.selection));
    try {
      this.scene = new Scene(canvas, part);
    } catch (error) {
      fail(error);
    }
    this.camera.listen((event) => this.click(event), (event) => this.hover(event));
    canvas.addEventListener("pointerleave", () => (byId("hover").hidden = true));
    byId("colouring").addEventListener("change", () => this.recolour());
    byId("fit").addEventListener("click", () => this.showAll());
    byId("show-balloons").checked = this.balloons.numbered.length <= MOST_BALLOONS;
    byId("show-balloons").addEventListener("change", () => this.redraw());
    byId("print").addEventListener("click", () => window.print());
    window.addEventListener("beforeprint", () => {
      this.select(NOTHING);
      makeSheet(this);
    });
    document.addEventListener("keydown", (event) => event.key === "Escape" && this.select(NOTHING));
    new ResizeObserver(() => this.redraw()).observe(canvas);
    if (part.old_file) this.showRevisions();
    this.recolour();
    this.showAll();
  }

  showRevisions() {
    this.part.setApart(scale(this.camera.right, -1));
    byId("colouring").prepend(element("option", { value: "change", selected: true }, "change"));
    byId("colouring").value = "change";
    byId("show-balloons").checked = false;
    byId("print").hidden = true;
    document.querySelector('[data-sort="status"]').textContent = "Change";
  }

  redraw() {
    this.frameRequest ??= requestAnimationFrame(() => {
      this.frameRequest = null;
      this.scene?.draw(this.camera);
      document.body.dataset.drawn = "true";
    });
    // Finding what is in sight is too slow for each frame of a drag.
    byId("balloons").replaceChildren();
    clearTimeout(this.balloonTimer);
    this.balloonTimer = setTimeout(() => this.showBalloons(), 120);
  }

  /** Those of the picked features, or else all that are in sight. */
  showBalloons() {
    const { balloons, selection } = this;
    const picked = [...this.datumPicker.picked].map(([text, face]) => ({ text, isDatum: true, faces: [face] }));
    const own = new Set(selection.features);
    const numbered = byId("show-balloons").checked ? balloons.numbered.filter(({ feature }) => own.size === 0 || own.has(feature)) : [];
    const marks = balloons.anchored([...(picked.length > 0 ? picked : balloons.datums), ...numbered]);
    balloons.draw(byId("balloons"), marks.filter((mark) => mark.isSeen || mark.isDatum || own.size > 0));
  }

  showAll() {
    this.select(NOTHING);
    this.camera.frame(this.part.outline(), 1.12, byId("legend").offsetWidth);
  }

  recolour() {
    const by = byId("colouring").value;
    this.colours = by === "thickness" ? thicknessColouring(this.part) : colouring(this.part, by);
    this.select(this.selection.label ? NOTHING : this.selection);
  }

  showLegend() {
    const item = (entry) => {
      const swatch = element("span", { className: `swatch hatch-${entry.hatch}` });
      swatch.style.backgroundColor = entry.hue;
      const pressed = this.selection.label === entry.label;
      const faces = () => this.part.faces.filter((face) => this.colours.of(face) === entry);
      const onclick = () => this.select(pressed ? NOTHING : { features: [], faces: faces(), label: entry.label });
      return element("li", {}, element("button", { type: "button", title: `${entry.count} faces`, ariaPressed: pressed, onclick }, swatch, spoken(entry.label)));
    };
    byId("legend").replaceChildren(...(this.colours.scale ?? []), ...this.colours.entries.map(item));
  }

  select(selection) {
    const { features, faces, instance, isOtherShown } = (this.selection = selection);
    const lit = new Set(isOtherShown ? features[0].otherFaces : faces);
    const core = new Set(features.length > 0 ? features.flatMap((feature) => feature.core) : faces);
    // What is picked stands out in one colour, even if its own is grey.
    const hueOf = (face) => (isOtherShown ? OTHER_READING : core.has(face) ? "#ffa000" : "#ffe2ad");
    const paintOf = (face) => (selection.label || !lit.has(face) ? this.colours.of(face) : { hue: hueOf(face), hatch: 0 });
    this.scene?.paint(paintOf, lit);
    this.scene?.mark(features.length === 1 && !isOtherShown ? features[0] : null, instance);
    showDetails(this.part, selection, this.datumPicker, () => this.select({ ...selection, isOtherShown: !isOtherShown }));
    this.list.select(features);
    this.showLegend();
    this.redraw();
  }

  choose(features) {
    const faces = features.flatMap((feature) => feature.faces);
    this.select({ features, faces, instance: features[0].body.instances[0] });
    const core = features.flatMap((feature) => feature.core);
    this.camera.turnTo(core, (body) => body.instances[0]);
    this.camera.frame(this.part.outline(core, (body) => body.instances.slice(0, 1)), features.length === 1 ? 2 : 1.4, byId("legend").offsetWidth);
  }

  click(event) {
    const hit = this.camera.pick(event.offsetX, event.offsetY);
    const { features, faces, picked, label } = this.selection;
    if (!hit) return this.select(NOTHING);
    const { face, instance } = hit;
    if (event.ctrlKey || event.metaKey) {
      const gathered = label ? [] : faces;
      return this.select({ features: [], faces: gathered.includes(face) ? gathered.filter((each) => each !== face) : [...gathered, face], picked: face });
    }
    // After the last of its features comes the face alone.
    const feature = face.features[picked === face ? face.features.indexOf(features[0]) + 1 : 0];
    return this.select({ features: feature ? [feature] : [], faces: feature?.faces ?? [face], picked: face, instance });
  }

  hover({ offsetX, offsetY }) {
    const hit = this.camera.pick(offsetX, offsetY);
    const label = Object.assign(byId("hover"), { hidden: !hit, textContent: hit ? faceInWords(hit.face) + thicknessInWords(this.part, hit.face) : "" });
    Object.assign(label.style, { left: `${offsetX + 14}px`, top: `${offsetY + 16}px` });
  }
}

Part.load(JSON.parse(byId("data").textContent))
  .then((part) => {
    showHeading(part);
    return new Viewer(part);
  })
  .catch(fail);
