/* global isDoubtful, STATUSES, spoken, statusOf */
/* exported FeatureList, element */
"use strict";
// The list of features, with like ones counted together.

/** Strings among `children` become text, never markup. */
function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children.flat().filter((child) => child !== null && child !== undefined));
  return made;
}

const inOrder = new Intl.Collator("en", { numeric: true }).compare;
const firstNumber = (group) => Number(group.summary.match(/\d+(\.\d+)?/)?.[0] ?? 0);
const statusRank = (group) => [...STATUSES.keys()].indexOf(group.status);
const ORDERS = {
  count: (a, b) => b.features.length - a.features.length,
  kind: (a, b) => a.place - b.place || inOrder(a.kind, b.kind),
  size: (a, b) => firstNumber(a) - firstNumber(b),
  status: (a, b) => statusRank(a) - statusRank(b),
};

class FeatureList {
  order = "kind";
  sign = 1;
  open = new Set();
  selected = [];

  /** `choose` gets the features of a row that is picked. */
  constructor(part, choose) {
    Object.assign(this, { part, choose, filter: document.getElementById("filter"), rows: document.getElementById("rows") });
    this.filter.addEventListener("input", () => this.render());
    for (const button of document.querySelectorAll("[data-sort]")) {
      button.addEventListener("click", () => {
        this.sign = this.order === button.dataset.sort ? -this.sign : 1;
        this.order = button.dataset.sort;
        this.render();
      });
    }
    this.render();
  }

  static key(feature) {
    return feature.row ?? JSON.stringify([feature.kind, feature.summary, statusOf(feature), feature.flags]);
  }

  passes(feature) {
    const text = spoken([feature.name, feature.summary, feature.check.status, feature.change, ...feature.flags, this.bodyOf(feature)].join(" ")).toLowerCase();
    const words = this.filter.value.toLowerCase().split(/\s+/).map(spoken);
    return words.every((word) => (/^#\d+$/.test(word) ? feature.ids.includes(Number(word.slice(1))) : text.includes(word)));
  }

  bodyOf({ body }) {
    if (this.part.old_file) return body.is_old ? "old" : "new";
    return this.part.bodies.length > 1 ? body.name || `#${body.id}` : "";
  }

  /** Doubtful groups come first, in any order. */
  groups() {
    const groups = new Map();
    for (const feature of this.part.features.filter((each) => this.passes(each))) {
      const key = FeatureList.key(feature);
      const place = feature.row ?? this.part.rows.length;
      const blank = { key, place, kind: feature.kind, status: statusOf(feature), doubt: isDoubtful(feature), features: [] };
      (groups.get(key) ?? groups.set(key, blank).get(key)).features.push(feature);
    }
    for (const group of groups.values()) group.summary = this.part.summaryOf(group.features);
    const compare = (a, b) => b.doubt - a.doubt || this.sign * ORDERS[this.order](a, b) || ORDERS.kind(a, b) || ORDERS.size(a, b) || inOrder(a.summary, b.summary);
    return [...groups.values()].sort(compare);
  }

  select(features) {
    this.selected = features;
    if (features.length === 1) {
      this.open.add(FeatureList.key(features[0]));
      if (!this.passes(features[0])) this.filter.value = "";
    }
    const focused = this.rows.contains(document.activeElement);
    this.render();
    const row = this.rows.querySelector('[aria-selected="true"]');
    row?.scrollIntoView({ block: "nearest" });
    if (focused) row?.focus();
  }

  row(features, cells, pick) {
    const row = element("tr", { tabIndex: 0, onclick: pick }, cells.map((cell) => element("td", {}, cell)));
    row.ariaSelected = features.length === this.selected.length && features.every((feature, i) => feature === this.selected[i]);
    row.onkeydown = (event) => {
      const next = { ArrowDown: row.nextElementSibling, ArrowUp: row.previousElementSibling, Enter: row, " ": row }[event.key];
      if (next) event.preventDefault();
      next?.click();
    };
    return row;
  }

  /** On a page of changes, a feature that both revisions have is there twice. */
  countOf(features) {
    const old = features.filter(({ body }) => body.is_old).length;
    return Math.max(old, features.length - old);
  }

  rowsOf({ key, kind, summary, status, doubt, features }) {
    const single = features.length === 1;
    const verdict = element("span", { className: doubt ? "doubt" : "quiet" }, features[0].flags.join(", ") || (kind === "datum" ? "" : spoken(status)));
    const head = this.row(features, [String(this.countOf(features)), spoken(kind), summary, verdict], () => {
      if (head.ariaSelected !== "true" || !this.open.delete(key)) this.open.add(key);
      this.choose(features);
    });
    if (single) head.dataset.feature = features[0].name;
    else head.ariaExpanded = this.open.has(key);
    const member = (feature) => {
      const about = [feature.summary === summary ? "" : feature.summary, this.bodyOf(feature)].filter(Boolean).join(" · ");
      const row = this.row([feature], ["", feature.name, about, feature.reached ? "" : "out of reach"], () => this.choose([feature]));
      row.className = "member";
      row.dataset.feature = feature.name;
      return row;
    };
    return [head, ...(!single && this.open.has(key) ? features.map(member) : [])];
  }

  render() {
    for (const button of document.querySelectorAll("[data-sort]")) {
      const rising = (this.sign > 0) === (this.order !== "count");
      button.parentElement.ariaSort = button.dataset.sort !== this.order ? null : rising ? "ascending" : "descending";
    }
    const rows = document.createDocumentFragment();
    this.groups().flatMap((group) => this.rowsOf(group)).forEach((row) => rows.append(row));
    if (!rows.hasChildNodes()) rows.append(element("tr", {}, element("td", {}), element("td", { colSpan: 3, className: "quiet" }, this.part.old_file ? "No changes" : "No features")));
    this.rows.replaceChildren(rows);
  }
}
