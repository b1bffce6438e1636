// A figure's poses, as the server sampled them, blended for the moments between.
import { clamp } from "../dom.js";
/** @import { PackedFilm } from "./types.js" */

export class Film {
  #positions;
  #rotations;

  /** @param {PackedFilm} packed */
  constructor({ count, duration, positions, rotations }) {
    this.count = count;
    this.duration = duration;
    this.#positions = floats(positions);
    this.#rotations = floats(rotations);
  }

  /** @param {number} joint @param {number} seconds */
  position(joint, seconds) {
    const { from, to, share } = this.#around(seconds, this.#positions.length, 3 * joint), p = this.#positions, rest = 1 - share;
    return [p[from] * rest + p[to] * share, p[from + 1] * rest + p[to + 1] * share, p[from + 2] * rest + p[to + 2] * share];
  }

  /** Returns a quaternion, as x, y, z and w. @param {number} lone the joint's place among the lone ones @param {number} seconds */
  rotation(lone, seconds) {
    const { from, to, share } = this.#around(seconds, this.#rotations.length, 4 * lone), q = this.#rotations, axes = [0, 1, 2, 3];
    const sign = axes.reduce((dot, i) => dot + q[from + i] * q[to + i], 0) < 0 ? -1 : 1;
    const blend = axes.map((i) => q[from + i] * (1 - share) + sign * q[to + i] * share), length = Math.hypot(...blend) || 1;
    return blend.map((x) => x / length);
  }

  /** Returns the offsets of the samples on either side, and the later one's share. @param {number} seconds @param {number} length @param {number} offset */
  #around(seconds, length, offset) {
    const at = clamp(seconds / this.duration || 0, 0, 1) * (this.count - 1), stride = length / this.count;
    return { from: Math.floor(at) * stride + offset, to: Math.ceil(at) * stride + offset, share: at - Math.floor(at) };
  }
}

/** @param {string | null} base64 @returns {Uint8Array<ArrayBuffer>} */
export function bytes(base64) {
  if ("fromBase64" in Uint8Array) return /** @type {any} */ (Uint8Array).fromBase64(base64 ?? ""); // many times as fast
  const text = atob(base64 ?? ""), all = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) all[i] = text.charCodeAt(i);
  return all;
}

/** @param {string | null} base64 */
export const floats = (base64) => new Float32Array(bytes(base64).buffer);
