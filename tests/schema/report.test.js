// Holds the JSON to its schema. RECOGNIZE is the binary.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import Ajv from "ajv/dist/2020.js";

const binary = process.env.RECOGNIZE ?? "target/release/recognize";
// Readers must allow new fields, but we may write none that the schema lacks.
const close = (_, part) => (part?.properties ? { ...part, additionalProperties: false } : part);
const fits = new Ajv().compile(JSON.parse(readFileSync("docs/report.schema.json", "utf8"), close));

for (const options of [[], ["--no-model", "--datums", "auto"], ["--rules", "aerospace", "--probe-diameter", "6", "--tolerance", "iso2768-m"]]) {
  test(`every line fits the schema: ${options.join(" ")}`, () => {
    const inputs = ["tests/parts", "rules/parts", "Cargo.toml"];
    const { stdout } = spawnSync(binary, [...inputs, "--format", "json", ...options], { encoding: "utf8", maxBuffer: 1 << 28 });
    const lines = stdout.trim().split("\n").map((line) => JSON.parse(line));
    assert.ok(lines.length > 50 && lines.at(-1).error);
    for (const line of lines) assert.ok(fits(line), `${line.file}: ${JSON.stringify(fits.errors)}`);
  });
}
