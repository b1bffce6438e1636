// Prints the tables of docs/reduction.md: taper --reduce beside gltfpack and
// glTF-Transform's resample. No code of Taper's reads or measures the results.
//
// Usage: node compare-reduction.js TAPER FILE...

import { execFileSync } from "node:child_process";
import console from "node:console";
import { mkdtemp, rm, stat } from "node:fs/promises";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import process from "node:process";
import { Logger, NodeIO } from "@gltf-transform/core";
import { ALL_EXTENSIONS } from "@gltf-transform/extensions";
import { prune, resample } from "@gltf-transform/functions";
import { MeshoptDecoder } from "three/addons/libs/meshopt_decoder.module.js";

/**
 * @typedef {"translation" | "rotation" | "scale"} Property
 * @typedef {{ times: number[], values: number[][], step: boolean }} Curve
 * @typedef {{ clip: string, node: string, property: Property, curve: Curve }} Channel
 * @typedef {{ keys: number, bytes: number, worst: Record<Property, number> }} Score
 */

/** The moments tested in each interval between the keys of either curve. */
const SAMPLES = 8;
/** Errors below this are float32 rounding, and count as equal. */
const ROUNDING = 1e-6;
/** What Taper tries, loosest first, to be as exact as another tool. */
const TOLERANCES = [2, 3, 4, 5, 6].flatMap((power) => [5, 2, 1].map((digit) => `${digit}e-${power}`));
/** @type {Property[]} */
const PROPERTIES = ["rotation", "translation", "scale"];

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
 * @param {import("@gltf-transform/core").AnimationSampler | null} sampler
 * @returns {Curve}
 */
function curveOf(sampler) {
  const input = sampler?.getInput();
  const output = sampler?.getOutput();
  if (!sampler || !input || !output || sampler.getInterpolation() === "CUBICSPLINE") {
    throw new Error("only LINEAR and STEP channels can be compared");
  }
  const times = Array.from({ length: input.getCount() }, (_, k) => input.getScalar(k));
  const values = times.map((_, k) => output.getElement(k, /** @type {number[]} */ ([])));
  return { times, values, step: sampler.getInterpolation() === "STEP" };
}

/**
 * @param {import("@gltf-transform/core").Document} document
 * @returns {Channel[]}
 */
function channelsOf(document) {
  return document.getRoot().listAnimations().flatMap((clip) =>
    clip.listChannels().map((channel) => {
      const node = channel.getTargetNode();
      const property = channel.getTargetPath();
      if (!node || (property !== "translation" && property !== "rotation" && property !== "scale")) {
        throw new Error("only channels of translation, rotation and scale can be compared");
      }
      return { clip: clip.getName(), node: node.getName(), property, curve: curveOf(channel.getSampler()) };
    }),
  );
}

/**
 * What a player shows where a tool has removed a channel: the node's own value.
 * @param {import("@gltf-transform/core").Document} document
 * @param {Channel} channel
 * @returns {Curve}
 */
function restCurve(document, { node: name, property }) {
  const node = document.getRoot().listNodes().find((candidate) => candidate.getName() === name);
  if (!node) {
    throw new Error(`the output has lost node ${name}`);
  }
  const value = { translation: node.getTranslation(), rotation: node.getRotation(), scale: node.getScale() }[property];
  return { times: [0], values: [value], step: true };
}

/** @type {(a: number[], wa: number, b: number[], wb: number) => number[]} */
const mix = (a, wa, b, wb) => a.map((x, i) => wa * x + wb * b[i]);
/** @type {(a: number[], b: number[]) => number} */
const distance = (a, b) => Math.hypot(...mix(a, 1, b, -1));
/** @type {(q: number[]) => number[]} */
const unit = (q) => q.map((x) => x / Math.hypot(...q));
/** @type {(a: number[], b: number[]) => number} The sign of b that is nearer to a. */
const side = (a, b) => (a.reduce((sum, x, i) => sum + x * b[i], 0) < 0 ? -1 : 1);
/** @type {(a: number[], b: number[]) => number} Radians between rotations; unlike acos, exact near 0. */
const turn = (a, b) => 4 * Math.asin(Math.hypot(...mix(unit(a), 1, unit(b), -side(a, b))) / 2);

/**
 * Plays a curve by the rules of glTF.
 * @param {Curve} curve
 * @param {Property} property
 * @param {number} time
 * @returns {number[]}
 */
function valueAt({ times, values, step }, property, time) {
  const k = times.findLastIndex((key) => key <= time);
  if (k < 0 || k === times.length - 1 || step) {
    return values[Math.max(k, 0)];
  }
  const [a, b] = [values[k], values[k + 1]];
  const u = (time - times[k]) / (times[k + 1] - times[k]);
  if (property !== "rotation") {
    return mix(a, 1 - u, b, u);
  }
  const arc = turn(a, b) / 2;
  return arc === 0 ? a : unit(mix(unit(a), Math.sin((1 - u) * arc), unit(b), side(a, b) * Math.sin(u * arc)));
}

/**
 * @param {Channel} want
 * @param {Curve} got
 * @returns {number}
 */
function worstError({ curve, property }, got) {
  const measure = property === "rotation" ? turn : distance;
  const keys = [...new Set([...curve.times, ...got.times])].sort((a, b) => a - b);
  let worst = 0;
  keys.forEach((key, k) => {
    for (let i = 0; i < SAMPLES; i++) {
      const time = key + (((keys[k + 1] ?? key) - key) * i) / SAMPLES;
      worst = Math.max(worst, measure(valueAt(curve, property, time), valueAt(got, property, time)));
    }
  });
  return worst;
}

/**
 * @param {Channel[]} source
 * @param {string} path
 * @returns {Promise<Score>}
 */
async function score(source, path) {
  const document = await io.read(path);
  const channels = channelsOf(document);
  const worst = { rotation: 0, translation: 0, scale: 0 };
  for (const want of source) {
    const got = channels.find((c) => c.clip === want.clip && c.node === want.node && c.property === want.property);
    worst[want.property] = Math.max(worst[want.property], worstError(want, got?.curve ?? restCurve(document, want)));
  }
  const keys = channels.reduce((sum, { curve }) => sum + curve.times.length, 0);
  return { keys, bytes: (await stat(path)).size, worst };
}

/**
 * Prints the table of one file.
 * @param {string} taper
 * @param {string} file
 * @param {string} folder for the files between
 */
async function compare(taper, file, folder) {
  const [input, output] = [join(folder, "in.glb"), join(folder, "out.glb")];
  await isolate(file, input);
  const source = channelsOf(await io.read(input));

  /** @type {(label: string, path?: string) => Promise<Score>} */
  const row = async (label, path = output) => {
    const result = await score(source, path);
    const counts = [result.keys, result.bytes].map((n) => n.toLocaleString("en-US"));
    const errors = PROPERTIES.map((p) => result.worst[p]).map((e) => (e < 1e-12 ? "0" : e.toExponential(1)));
    console.log(`| ${[label, ...counts, ...errors].join(" | ")} |`);
    return result;
  };
  /** @type {(...flags: string[]) => void} */
  const reduce = (...flags) => void execFileSync(taper, ["retime", input, "-o", output, "--quiet", "--reduce", ...flags]);
  /** @type {(...flags: string[]) => void} */
  const pack = (...flags) => void execFileSync("gltfpack", ["-i", input, "-o", output, "-kn", ...flags]);
  /** @type {(rival: Score) => Promise<void>} */
  const match = async (rival) => {
    for (const tolerance of TOLERANCES) {
      reduce("--tolerance", tolerance);
      const { worst } = await score(source, output);
      if (PROPERTIES.every((property) => worst[property] <= Math.max(rival.worst[property], ROUNDING))) {
        await row(`Taper, matched: \`--tolerance ${tolerance}\``);
        return;
      }
    }
    console.log("| Taper, matched: no tolerance is as exact | | | | | |");
  };

  console.log(`### ${basename(file)}\n\n| Tool | Keys | Bytes | Rotation | Translation | Scale |\n|---|--:|--:|--:|--:|--:|`);
  await row("Source", input);
  reduce();
  await row("Taper `--reduce`");
  await io.write(output, await (await io.read(input)).transform(resample()));
  await match(await row("glTF-Transform `resample`"));
  pack();
  await match(await row("gltfpack"));
  pack("-cc");
  await row("gltfpack `-cc`");
  console.log();
}

const [taper, ...files] = process.argv.slice(2);
if (files.length === 0) {
  console.error("usage: node compare-reduction.js TAPER FILE...");
  process.exit(2);
}
await MeshoptDecoder.ready;
const folder = await mkdtemp(join(tmpdir(), "taper-reduction-"));
try {
  for (const file of files) {
    await compare(taper, file, folder);
  }
} finally {
  await rm(folder, { recursive: true });
}
