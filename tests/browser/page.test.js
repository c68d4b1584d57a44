// Uses the page in headless Chromium. RECOGNIZE is the binary; CHROMIUM the browser, if it is not on the path.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { after, before, test } from "node:test";
import { pathToFileURL } from "node:url";
import { runInNewContext } from "node:vm";
import { chromium } from "playwright-core";

const binary = process.env.RECOGNIZE ?? "target/release/recognize";
const folder = mkdtempSync(join(tmpdir(), "page-"));
let browser;

before(async () => {
  const executablePath = process.env.CHROMIUM ?? process.env.PATH.split(delimiter).map((path) => join(path, "chromium")).find(existsSync);
  const args = ["--use-angle=swiftshader", "--enable-unsafe-swiftshader", "--disable-background-networking", "--disable-component-update", "--disable-quic"];
  browser = await chromium.launch({ executablePath, args });
});

after(async () => {
  await browser?.close();
  rmSync(folder, { recursive: true });
});

/** The page of a part, and everything that goes wrong on it or that it asks the network for. */
async function open(part, ...before) {
  const path = join(folder, "part.html");
  execFileSync(binary, [...before, part, ...(before.length > 0 ? [] : ["--tolerance", "iso2768-m"]), "-o", path]);
  const page = await browser.newPage({ viewport: { width: 1280, height: 800 } });
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("request", (request) => request.url().startsWith("http") && faults.push(request.url()));
  await page.goto(pathToFileURL(path).href);
  await page.waitForSelector("body[data-drawn]");
  assert.ok(await page.isHidden("#failure"));
  return { page, faults };
}

/** The red, green and blue of each pixel of the view. */
async function pixels(page) {
  const encoded = await page.evaluate(async () => {
    await new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)));
    const gl = document.getElementById("view").getContext("webgl2");
    const bytes = new Uint8Array(4 * gl.drawingBufferWidth * gl.drawingBufferHeight);
    gl.readPixels(0, 0, gl.drawingBufferWidth, gl.drawingBufferHeight, gl.RGBA, gl.UNSIGNED_BYTE, bytes);
    return btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  });
  const bytes = Buffer.from(encoded, "base64");
  return Array.from({ length: bytes.length / 4 }, (_, i) => [bytes[4 * i], bytes[4 * i + 1], bytes[4 * i + 2]]);
}

/** How many pixels of the view have the colour of a picked feature. */
const pickedPixels = async (page) =>
  (await pixels(page)).filter(([red, green, blue]) => red > 120 && blue < 5 && Math.abs(green / red - 160 / 255) < 0.02).length;

test("a row selects and frames its feature, and a face selects its row", async () => {
  const { page, faults } = await open("examples/frame.step");
  const report = JSON.parse(execFileSync(binary, ["examples/frame.step", "--format", "json"]));
  assert.equal(await pickedPixels(page), 0);

  await page.fill("#filter", "rib 1.73");
  assert.deepEqual(await page.locator("#rows td").allTextContents(), ["8", "rib", "1.73 thick", "confirmed"]);
  await page.click("#rows tr");
  await page.click('[data-feature="RIB_1"]');
  assert.match(await page.textContent("#details"), /^RIB_1 .*thickness1\.731\.63 to 1\.83.*16 points for a 2\.00 mm ball/);
  assert.equal(await page.inputValue("#faces"), report.bodies[0].features.find(({ name }) => name === "RIB_1").faces.join(","));
  assert.ok((await pickedPixels(page)) > 5000);

  await page.click("#fit");
  await page.click("#view", { position: { x: 480, y: 380 } });
  const face = Number((await page.textContent("#picked")).match(/#(\d+)/)[1]);
  const name = await page.getAttribute('#rows [aria-selected="true"]', "data-feature");
  assert.ok(report.bodies[0].features.find((feature) => feature.name === name).faces.includes(face));
  assert.ok((await page.textContent("#details h2")).startsWith(`${name} `));
  assert.deepEqual(faults, []);
});

test("a disputed feature names the other reading, and shows its faces", async () => {
  const rules = join(folder, "fragment.ron");
  writeFileSync(rules, `(version: 1, import: ["machining"], rules: [(kind: "pocket", find: {"p": "pocket"}, roles: {"wall": "first(p.wall)", "bottom": "p.bottom"})])`);
  const { page, faults } = await open("rules/parts/milled_pocket.stpz", "--rules", rules);
  const bluePixels = async () => (await pixels(page)).filter(([red, green, blue]) => red < 5 && blue > 120 && green < 0.4 * blue).length;
  await page.fill("#filter", "pocket disputed");
  await page.click("#rows tr");
  assert.match(await page.textContent("#details .doubt"), /^Disputed at #\d+.*: the network sees a larger pocket, which also has #\d+/);
  assert.equal(await bluePixels(), 0);
  await page.click("#other-reading");
  assert.ok((await bluePixels()) > 5000 && (await pickedPixels(page)) === 0);
  assert.deepEqual(faults, []);
});

test("the view turns and zooms, the list sorts, and faces are gathered for copying", async () => {
  const { page, faults } = await open("examples/frame.step");
  const pictures = new Set();
  const moves = [
    () => {},
    () => page.dragAndDrop("#view", "#view", { sourcePosition: { x: 400, y: 400 }, targetPosition: { x: 430, y: 420 } }),
    () => page.mouse.wheel(0, -200),
    () => page.selectOption("#colouring", "status"),
  ];
  for (const move of moves) {
    await move();
    await pickedPixels(page);
    pictures.add(await page.evaluate(() => document.getElementById("view").toDataURL()));
  }
  assert.equal(pictures.size, moves.length);
  assert.deepEqual(await page.locator("#legend li").allTextContents(), ["confirmed"]);
  await page.click('[data-sort="count"]');
  const counts = (await page.locator("#rows td:first-child").allTextContents()).map(Number);
  assert.deepEqual(counts, [...counts].sort((a, b) => b - a));
  for (const x of [400, 560]) await page.click("#view", { position: { x, y: 380 }, modifiers: ["Control"] });
  assert.match(await page.inputValue("#faces"), /^\d+,\d+$/);
  await page.click("#copy");
  await page.waitForSelector('#copy:text("Copied")');
  assert.deepEqual(faults, []);
});

test("a name from the file stays text", async () => {
  const name = "</script><img src=x onerror=alert(1)>";
  const text = readFileSync("tests/parts/clevis.step", "utf8");
  const part = join(folder, "named.step");
  writeFileSync(part, text.replaceAll(text.match(/PRODUCT\('([^']*)'/)[1], name));
  const { page, faults } = await open(part);
  assert.ok((await page.textContent("#about")).startsWith(name));
  assert.equal(await page.locator("img").count(), 0);
  assert.deepEqual(faults, []);
});

test("walls are coloured by thickness, with a scale", async () => {
  const { page, faults } = await open("examples/wing_rib.step");
  const yellowPixels = async () => (await pixels(page)).filter(([red, green, blue]) => red > 190 && green > 175 && blue < 45).length;
  await page.selectOption("#colouring", "status");
  assert.equal(await yellowPixels(), 0);
  await page.selectOption("#colouring", "thickness");
  assert.deepEqual(await page.locator(".ticks span").allTextContents(), ["4.00 mm", "3.36 mm", "2.83 mm", "2.38 mm", "2.00 mm"]);
  assert.ok((await yellowPixels()) > 5000);
  assert.deepEqual(faults, []);
});

test("datums, balloons and frames are shown, and the page prints as a ballooned sheet", async () => {
  const part = "tests/parts/toleranced_block.step";
  const { page, faults } = await open(part);
  await page.waitForSelector("#balloons .balloon");
  assert.deepEqual(await page.locator("#balloons .datum").allTextContents(), ["A", "B", "C"]);
  await page.click('[data-feature="HOLE_1"]');
  assert.deepEqual(await page.locator("#details .frame span").allTextContents(), ["⌖", "Ø0.1 Ⓜ\ufe0e", "A", "B", "C"]);

  await page.evaluate(() => window.dispatchEvent(new Event("beforeprint")));
  await page.emulateMedia({ media: "print" });
  assert.ok((await page.isHidden("aside")) && (await page.isVisible("#sheet figure >> nth=0")));
  const rows = execFileSync(binary, [part, "--format", "csv"], { encoding: "utf8" }).trim().split("\n").length - 1;
  const numbers = (await page.locator("#sheet td:first-child").allTextContents()).map(Number);
  assert.deepEqual(numbers, Array.from({ length: rows }, (_, i) => i + 1));
  const ranges = (await page.locator("#sheet .balloon").allTextContents()).map((text) => text.split("–").map(Number));
  assert.ok(numbers.every((number) => ranges.some((range) => range[0] <= number && number <= range.at(-1))));
  assert.deepEqual(faults, []);
});

test("a picked face becomes a datum, and the command takes the option that the page gives", async () => {
  const { page, faults } = await open("examples/frame.step");
  await page.click("#view", { position: { x: 480, y: 380 } });
  await page.click('#datum-picker button:text("A")');
  await page.waitForSelector("#balloons .datum");
  const face = Number((await page.textContent("#picked")).match(/#(\d+)/)[1]);
  const option = (await page.inputValue("#datum-option")).split(" ");
  const report = JSON.parse(execFileSync(binary, ["examples/frame.step", ...option, "--format", "json"], { stdio: "pipe" }));
  assert.ok(report.bodies[0].datums[0].faces.includes(face));
  assert.deepEqual(faults, []);
});

test("the page of two revisions shows both, with the changes coloured", async () => {
  const { page, faults } = await open("tests/parts/toleranced_block.step", "diff", "tests/parts/counterbore.step");
  await page.waitForSelector("#balloons .datum");
  assert.deepEqual(await page.locator("#balloons .datum").allTextContents(), ["old", "new"]);
  const legend = await page.locator("#legend li").allTextContents();
  assert.ok(["added", "removed", "resized"].every((change) => legend.includes(change)), legend);
  await page.click('#rows tr:has-text("passage")');
  assert.match(await page.textContent("#details"), /In the new revision; added/);
  assert.deepEqual(faults, []);
});

test("the list has the table's rows in the table's order, and a row opens to each feature's own sizes", async () => {
  const part = "examples/wing_rib.step";
  const { page, faults } = await open(part, "--no-model");
  const table = execFileSync(binary, [part, "--no-model"], { encoding: "utf8" }).match(/^ +\d+ × .*/gm).map((row) => row.trim());
  const cells = await page.locator("#rows tr").evaluateAll((rows) => rows.map((row) => [...row.cells].map((cell) => cell.textContent)));
  const listed = cells.map(([count, kind, summary]) => `${count} × ${kind.replaceAll(" ", "_")}, ${summary}`);
  assert.deepEqual(listed.filter((row) => !/× (overall|unexplained)/.test(row)), table);

  const [count, , summary] = cells.find(([, kind, sizes]) => kind === "pocket" && sizes.includes(" to "));
  await page.click(`#rows tr:has-text("${summary}")`);
  assert.equal(await page.textContent("#details h2"), `${count} × pocket ${summary}`);
  const own = await page.locator("#rows .member td:nth-child(3)").allTextContents();
  assert.ok(own.length === Number(count) && own.every((sizes) => /^[\d.]+ × [\d.]+, /.test(sizes)), own.join("; "));
  await page.fill("#filter", `pocket ${own[0]}`);
  assert.equal(await page.textContent("#rows td:nth-child(3)"), own[0]);
  assert.deepEqual(faults, []);
});

test("a kind has one colour on every page, and a user's kind is unlike the shipped ones", async () => {
  const rules = join(folder, "own.ron");
  writeFileSync(rules, '(version: 1, import: ["holes"], rules: [(kind: "land", find: {"f": "plane"}, measure: {"area": "area(f)"})])');
  const swatches = new Map();
  const pages = [["examples/frame.step"], ["tests/parts/clevis.step"], ["tests/parts/clevis.step", "--rules", rules], ["tests/parts/counterbore.step", "--rules", rules]];
  for (const args of pages) {
    const { page } = await open(...args);
    const read = (items) => items.map((item) => [item.textContent, `${item.firstChild.className} ${item.firstChild.style.backgroundColor}`]);
    for (const [kind, swatch] of await page.locator("#legend button").evaluateAll(read)) {
      assert.equal(swatch, swatches.get(kind) ?? swatch, kind);
      swatches.set(kind, swatch);
    }
    await page.close();
  }
  const own = ["rib", "flange", "web", "hole", "fillet", "land"].map((kind) => swatches.get(kind));
  assert.equal(new Set(own.filter(Boolean)).size, own.length);
  assert.match(swatches.get("land"), /hatch-2 rgb/);
});

test("each shipped kind has a colour that is well apart from those of its packs' other kinds", () => {
  const paintOf = runInNewContext(`${readFileSync("src/report/html/viewer/palette.js", "utf8")}; paintOfKind`);
  const everywhere = "hole slot fillet chamfer thread teeth bolt_circle hole_grid coaxial_holes unmatched unexplained";
  const milled = "rib flange web pocket passage step boss shaft bore groove taper ball flats thin_region contour marking outline pad";
  const sheet = "sheet bend hinge gusset collar emboss dimple bead bridge louvre recess cutout relief notch tab";
  const channels = ({ hue }) => [1, 3, 5].map((at) => parseInt(hue.slice(at, at + 2), 16));
  const distance = (a, b) => Math.hypot(...channels(a).map((channel, i) => channel - channels(b)[i]));
  for (const kinds of [milled, sheet].map((own) => `${own} ${everywhere}`.split(" "))) {
    for (const [place, kind] of kinds.entries()) {
      assert.notEqual(paintOf(kind).hatch, paintOf("own").hatch, kind);
      const isNear = (other) => paintOf(other).hatch === paintOf(kind).hatch && distance(paintOf(other), paintOf(kind)) < 60;
      assert.deepEqual(kinds.slice(0, place).filter(isNear), [], kind);
    }
  }
});

/** The shares of the width and height of the view that the part takes, and its share of pixels in the colour of webs. */
async function outlineOf(page) {
  const { width, height } = await page.evaluate(() => ({ width: document.getElementById("view").width, height: document.getElementById("view").height }));
  const all = await pixels(page);
  const drawn = all.flatMap((pixel, place) => (pixel.join() === all[0].join() ? [] : [place]));
  const webs = all.filter(([red, green, blue]) => blue > 100 && Math.abs(red / blue - 86 / 233) < 0.03 && Math.abs(green / blue - 180 / 233) < 0.03);
  const spread = (place) => new Set(drawn.map(place)).size;
  return { wide: spread((at) => at % width) / width, high: spread((at) => Math.floor(at / width)) / height, webs: webs.length / drawn.length };
}

test("the page names the stock and setups, and opens with the main one upwards however the part lies", async () => {
  const part = "examples/wing_rib.step";
  const { page, faults } = await open(part);
  assert.equal(await page.textContent("#making"), execFileSync(binary, [part], { encoding: "utf8" }).match(/stock .*/)[0]);
  const upright = await outlineOf(page);
  assert.ok(upright.wide > 0.7 && upright.high < 0.6 && upright.webs > 0.2, JSON.stringify(upright));
  await page.click('#rows tr:has-text("pocket")');
  await page.click('[data-feature="POCKET_1"]');
  assert.equal(await page.textContent("#setup"), "Made in setup 1 from +Z");

  // On its end, with the pockets towards -Y.
  const stood = join(folder, "stood.step");
  const turn = (_, start, x, y, z) => `${start}${y},${(-z).toExponential(12).toUpperCase()},${(-x).toExponential(12).toUpperCase()})`;
  writeFileSync(stood, readFileSync(part, "utf8").replace(/((?:CARTESIAN_POINT|DIRECTION)\('',\()([^,()]+),([^,()]+),([^,()]+)\)/g, turn));
  const other = await open(stood);
  assert.match(await other.page.textContent("#making"), / 1 from -Y/);
  const turned = await outlineOf(other.page);
  for (const key of ["wide", "high", "webs"]) assert.ok(Math.abs(turned[key] - upright[key]) < 0.05, JSON.stringify({ upright, turned }));
  assert.deepEqual([...faults, ...other.faults], []);
});
