// A camera that orbits a point, in a world whose y is up. A flat one looks straight at a drawing.
import { clamp } from "../dom.js";

/** The eye's distance, in heights of the view. */
const eye = 2.6;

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

  /**
   * Returns the projection to x and y on a canvas. A point behind the eye gives NaN, which a canvas skips.
   * @param {number} width @param {number} height
   * @returns {(point: number[]) => number[]}
   */
  lens(width, height) {
    const cosYaw = Math.cos(this.yaw), sinYaw = Math.sin(this.yaw), cosPitch = Math.cos(this.pitch), sinPitch = Math.sin(this.pitch);
    const { target, size, flat } = this, [across, down] = this.#shift;
    return (point) => {
      const x = point[0] - target[0], y = point[1] - target[1], z = point[2] - target[2], toward = x * sinYaw + z * cosYaw;
      const depth = flat ? 1 : 1 - (toward * cosPitch + y * sinPitch) / (eye * size), scale = depth > 0.05 ? height / size / depth : NaN;
      return [width / 2 + (x * cosYaw - z * sinYaw + across) * scale, height / 2 - (y * cosPitch - toward * sinPitch - down) * scale];
    };
  }
}
