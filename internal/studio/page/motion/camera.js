// A camera that orbits a point, in a world whose y is up. A flat one looks straight at a drawing.
import { clamp } from "../dom.js";
import { cross, plus } from "./view/vectors.js";
/** @import { Eye } from "./view/eye.js" */

/** The eye's distance, in heights of the view. */
const distance = 2.6;

export class Camera {
  yaw = 0;
  pitch = 0;
  /** The point looked at, and the length there that fills the view's height. */
  target = [0, 0, 0];
  size = 1;
  /** The pan, in the world's units across and down the view. */
  #shift = [0, 0];
  #fitted = 1;

  /** @param {boolean} flat */
  constructor(flat) { this.flat = flat; }

  /** Frames a box from the side that shows its length. @param {number[]} low @param {number[]} high @param {number} aspect width over height */
  fit(low, high, aspect) {
    const [x, y, z] = high.map((value, i) => value - low[i]);
    [this.yaw, this.pitch] = this.flat ? [0, 0] : [z > x ? -1.15 : -0.42, 0.2];
    const cos = Math.abs(Math.cos(this.yaw)), sin = Math.abs(Math.sin(this.yaw));
    this.target = high.map((value, i) => (value + low[i]) / 2);
    this.size = this.#fitted = 1.22 * Math.max((x * cos + z * sin) / aspect, y + (x * sin + z * cos) * Math.sin(this.pitch)) || 1;
    this.#shift = [0, 0];
  }

  /** @param {number} across @param {number} down in heights of the view */
  orbit(across, down) {
    if (this.flat) return this.pan(across, down);
    this.yaw -= across * 3;
    this.pitch = clamp(this.pitch + down * 3, -Math.PI / 2, Math.PI / 2);
  }

  /** @param {number} across @param {number} down in heights of the view */
  pan(across, down) { this.#shift = [this.#shift[0] + across * this.size, this.#shift[1] + down * this.size]; }

  /** @param {number} factor */
  zoom(factor) { this.size = clamp(this.size / factor, this.#fitted / 200, this.#fitted * 200); }

  /** @returns {Eye} */
  eye() {
    const { yaw, pitch, size, flat } = this, [across, down] = this.#shift;
    const right = [Math.cos(yaw), 0, -Math.sin(yaw)], back = [Math.sin(yaw) * Math.cos(pitch), Math.sin(pitch), Math.cos(yaw) * Math.cos(pitch)], up = cross(back, right);
    const at = plus(plus(plus(this.target, back, distance * size), right, -across), up, down);
    return { at, right, up, back, parallel: flat, half: flat ? size / 2 : 0.5 / distance, aspect: 0, near: 0.05 * distance * size, far: 0, shift: [0, 0] };
  }
}
