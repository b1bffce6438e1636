// Runs Ruff's linter and formatter on the Python files that are named, through
// its WebAssembly build, which has no command line of its own.

import { readFileSync } from "node:fs";
import { argv, exit } from "node:process";
import console from "node:console";
import { PositionEncoding, Workspace } from "@astral-sh/ruff-wasm-nodejs";

const ruff = new Workspace(
  {
    "line-length": 100,
    "target-version": "py310",
    lint: { select: ["E", "W", "F", "I", "B", "UP", "ANN", "SIM", "RUF"] },
  },
  PositionEncoding.Utf16,
);

/** @param {string} path */
function faults(path) {
  const source = readFileSync(path, "utf8");
  /** @type {import("@astral-sh/ruff-wasm-nodejs").Diagnostic[]} */
  const found = ruff.check(source);
  const lines = found.map((d) => `${path}:${d.start_location.row}: ${d.code} ${d.message}`);
  return ruff.format(source) === source ? lines : [...lines, `${path}: not formatted as by ruff format`];
}

const all = argv.slice(2).flatMap(faults);
all.forEach((line) => console.error(line));
exit(all.length > 0 ? 1 : 0);
