// Prints the table of docs/reduction.md: Taper beside gltfpack and glTF-Transform's
// resample, by error in the world. No code of Taper's reads or measures the results.
//
// Usage: node compare-reduction.js [--json] TAPER FILE...
// With --json it compares only with gltfpack -cc, and prints the scores.

import { execFileSync } from "node:child_process";
import console from "node:console";
import { mkdtemp, rm, stat } from "node:fs/promises";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import process from "node:process";
import { fileURLToPath, URL } from "node:url";
import { Logger, NodeIO } from "@gltf-transform/core";
import { ALL_EXTENSIONS } from "@gltf-transform/extensions";
import { prune, resample } from "@gltf-transform/functions";
import { MeshoptDecoder } from "meshoptimizer";
import { drift, figureOf } from "./figure.js";

/**
 * @typedef {{ bytes: number, error: number }} Score
 * @typedef {{ file: string, size: number, source: number, peer: string, theirs: Score, bound: number, ours: Score }} Row
 */

/** Taper's bound is at most this share of the figure's size, however far a peer strays. */
const LOOSEST = 0.002;
const NPM_GLTFPACK = fileURLToPath(new URL("node_modules/gltfpack/cli.js", import.meta.url));

const io = new NodeIO()
  .setLogger(new Logger(Logger.Verbosity.ERROR))
  .registerExtensions(ALL_EXTENSIONS)
  .registerDependencies({ "meshopt.decoder": MeshoptDecoder });

/**
 * Writes only a file's nodes and clips, so that its size is the animation's, under
 * names by which they can be found after a tool has reordered them.
 * @param {string} input
 * @param {string} output
 */
async function isolate(input, output) {
  const document = await io.read(input);
  const root = document.getRoot();
  root.listNodes().forEach((node, i) => node.setName(`n${i}`).setMesh(null).setSkin(null));
  root.listAnimations().forEach((clip, i) => clip.setName(`c${i}`));
  await io.write(output, await document.transform(prune({ keepLeaves: true })));
}

/**
 * @param {string} taper
 * @param {string} file
 * @param {string} folder for the files between
 * @param {boolean} compressedOnly
 * @returns {Promise<Row[]>}
 */
async function compare(taper, file, folder, compressedOnly) {
  const [input, output] = [join(folder, "in.glb"), join(folder, "out.glb")];
  await isolate(file, input);
  const source = await figureOf(input);
  const size = Math.max(...source.sizes);
  /** @type {() => Promise<Score>} */
  const score = async () => ({ bytes: (await stat(output)).size, error: Math.max(...drift(source, await figureOf(output))) });

  const pack = ["-i", input, "-o", output, "-kn"];
  /** @type {[string, boolean, () => unknown][]} */
  const peers = [
    ["`resample`", false, async () => io.write(output, await (await io.read(input)).transform(resample()))],
    ["gltfpack 0.18 `-cc`", true, () => execFileSync("gltfpack", [...pack, "-cc"])],
    ["gltfpack 1.3 `-cc`", true, () => execFileSync(process.execPath, [NPM_GLTFPACK, ...pack, "-cc"])],
  ];
  const rows = [];
  for (const [peer, compresses, run] of peers.filter(([, compresses]) => compresses || !compressedOnly)) {
    await run();
    const theirs = await score();
    const bound = Math.min(theirs.error, LOOSEST * size);
    const flags = ["--reduce", "--max-error", `${bound}`, ...(compresses ? ["--compress"] : [])];
    execFileSync(taper, ["retime", input, "-o", output, "--quiet", ...flags]);
    rows.push({ file: basename(file), size, source: (await stat(input)).size, peer, theirs, bound, ours: await score() });
  }
  return rows;
}

/** @param {Row[]} rows */
function printTable(rows) {
  /** @type {(n: number) => string} */
  const count = (n) => n.toLocaleString("en-US");
  console.log("| File | Peer | Its error | Its bytes | Taper's error | Taper's bytes |\n|---|---|--:|--:|--:|--:|");
  rows.forEach(({ file, size, source, peer, theirs, ours }, i) => {
    const scores = [theirs, ours].flatMap(({ bytes, error }) => [((1000 * error) / size).toPrecision(3), count(bytes)]);
    console.log(`| ${[file === rows[i - 1]?.file ? "" : `${file}, ${count(source)} bytes`, peer, ...scores].join(" | ")} |`);
  });
}

const json = process.argv[2] === "--json";
const [taper, ...files] = process.argv.slice(json ? 3 : 2);
if (files.length === 0) {
  console.error("usage: node compare-reduction.js [--json] TAPER FILE...");
  process.exit(2);
}
await MeshoptDecoder.ready;
const folder = await mkdtemp(join(tmpdir(), "taper-reduction-"));
try {
  const rows = [];
  for (const file of files) {
    rows.push(...(await compare(taper, file, folder, json)));
  }
  if (json) {
    console.log(JSON.stringify(rows));
  } else {
    printTable(rows);
  }
} finally {
  await rm(folder, { recursive: true });
}
