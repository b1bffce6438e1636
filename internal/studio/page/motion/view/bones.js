// Draws a skeleton as solid bones, with the pen, so that it needs no WebGL.
import { clamp, theme } from "../../dom.js";
import { cross, dot, plus, unit } from "./vectors.js";
/** @import { Pen } from "../pen.js" */
/** @import { Scene } from "../types.js" */
/** @import { Eye, Lens } from "./eye.js" */
/** @import { FigurePoses } from "./types.js" */

/** @param {Pen} pen @param {Lens} lens @param {Eye} eye @param {Scene} scene @param {FigurePoses} film @param {number} seconds */
export function drawBones(pen, lens, eye, { joints, body }, film, seconds) {
  const places = joints.map((_, i) => film.position(i, seconds)), light = unit(plus(plus(eye.back, eye.up, 1.2), eye.right, 0.8));
  /** @type {Record<string, number[]>} */
  const inks = { left: rgb(theme.accent), right: rgb(theme.warm), centre: [158, 165, 180] };
  const bones = joints.flatMap((joint, i) => (joint.bone ? [{ from: places[joint.parent], to: places[i], ink: inks[joint.side] }] : []));
  const depth = (/** @type {typeof bones[0]} */ bone) => dot(bone.from, eye.back) + dot(bone.to, eye.back);
  for (const { from, to, ink } of bones.sort((a, b) => depth(a) - depth(b))) {
    const along = plus(to, from, -1), length = Math.sqrt(dot(along, along)), radius = Math.min(0.2 * length, 0.012 * body + 0.06 * length, 0.03 * body);
    // Two pyramids on one square, which turns an edge to the eye.
    const side = unit(cross(along, eye.back)), front = unit(cross(side, along)), waist = plus(from, along, 0.2);
    const ring = [plus(waist, side, radius), plus(waist, front, radius), plus(waist, side, -radius)], [a, b] = [lens(from), lens(to)];
    const shade = (/** @type {number} */ lit) => (pen.fillStyle = `rgb(${ink.map((x) => Math.round(lit < 1 ? x * lit : x + (255 - x) * (lit - 1)))})`);
    const flat = ring.map(lens);
    for (const [tip, point] of dot(along, eye.back) > 0 ? [[from, a], [to, b]] : [[to, b], [from, a]]) {
      for (const i of [0, 1]) {
        const normal = unit(cross(plus(ring[i], tip, -1), plus(ring[i + 1], tip, -1)));
        shade(clamp(0.8 + 0.5 * dot(normal, light) * (tip === from ? 1 : -1), 0.5, 1.3));
        pen.beginPath();
        for (const [x, y] of [point, flat[i], flat[i + 1]]) pen.lineTo(x, y);
        pen.fill();
      }
    }
    shade(0.9);
    pen.beginPath();
    pen.arc(b[0], b[1], Math.max(1, 0.2 * Math.hypot(flat[0][0] - flat[2][0], flat[0][1] - flat[2][1])), 0, 2 * Math.PI);
    pen.fill();
  }
}

/** @param {string} colour as #rrggbb */
export const rgb = (colour) => [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16));
