/* global element */
/* exported DatumPicker */
"use strict";
// Lets the user pick datum faces, and gives the option that puts them into a plan.

const DATUM_LABELS = ["A", "B", "C"];

class DatumPicker {
  /** The face of each label. */
  picked = new Map();

  constructor(changed) {
    this.changed = changed;
  }

  get option() {
    return `--datums ${DATUM_LABELS.filter((label) => this.picked.has(label)).map((label) => `${label}=${this.picked.get(label).id}`)}`;
  }

  toggle(label, face) {
    const isSame = this.picked.get(label) === face;
    for (const [other, own] of this.picked) if (own === face || own.body !== face.body) this.picked.delete(other);
    if (!isSame) this.picked.set(label, face);
    this.changed();
  }

  /** Nothing for a face that cannot be a datum, or a part whose file has its own. */
  controls(face) {
    if (!["plane", "cylinder"].includes(face?.surface) || face.body.has_own_datums) return null;
    const button = (label) =>
      element("button", { type: "button", ariaPressed: this.picked.get(label) === face, onclick: () => this.toggle(label, face) }, label);
    const field = element("input", { id: "datum-option", readOnly: true, value: this.option, ariaLabel: "The option for these datums", onfocus: () => field.select() });
    return element("div", { id: "datum-picker", className: "copy" }, "Use as datum", DATUM_LABELS.map(button), this.picked.size > 0 ? field : null);
  }
}
