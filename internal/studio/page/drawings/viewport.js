// Pan and zoom: where the drawing is on the stage.
import { clamp, onDrag, onKeys, pointIn } from "../dom.js";
/** @import { Point } from "./types.js" */

export class Viewport {
  #stage;
  #onChange;
  #box = [0, 0, 1, 1];
  #zoom = 1;
  /** The point of the drawing at the middle of the stage. */
  #middle = [0, 0];

  /** @param {HTMLCanvasElement} stage @param {() => void} onChange */
  constructor(stage, onChange) {
    this.#stage = stage;
    this.#onChange = onChange;
    onDrag(stage, () => {
      let x = 0, y = 0;
      return { move: (_, dx, dy) => {
        this.#pan(dx - x, dy - y);
        [x, y] = [dx, dy];
      } };
    });
    stage.parentElement?.addEventListener("wheel", (event) => {
      event.preventDefault();
      this.#zoomBy(Math.exp(-clamp(event.deltaY * (event.deltaMode ? 30 : 1), -200, 200) / 500), pointIn(event, stage));
    }, { passive: false });
    const step = 40, closer = () => this.#zoomBy(1.25);
    onKeys(stage, {
      w: () => this.#pan(0, step), a: () => this.#pan(step, 0), s: () => this.#pan(0, -step), d: () => this.#pan(-step, 0),
      "+": closer, "=": closer, "-": () => this.#zoomBy(0.8),
    });
  }

  /** Pixels to a user unit. */
  get scale() {
    const margin = 24;
    return this.#zoom * Math.min((this.#stage.clientWidth - margin) / this.#box[2], (this.#stage.clientHeight - margin) / this.#box[3]);
  }

  /** Shows all of some points. @param {Point[]} points */
  fit(points) {
    const [[left, right], [top, bottom]] = [0, 1].map((axis) => [Math.min, Math.max].map((most) => most(...points.map((p) => p[axis]))));
    this.#box = [left, top, right - left, bottom - top];
    this.#middle = [(left + right) / 2, (top + bottom) / 2];
    this.#zoom = 1;
    this.#onChange();
  }

  /** @param {Point} point @returns {Point} */
  toStage([x, y]) {
    const { scale } = this;
    return [(x - this.#middle[0]) * scale + this.#stage.clientWidth / 2, (y - this.#middle[1]) * scale + this.#stage.clientHeight / 2];
  }

  /** @param {number} dx @param {number} dy in pixels */
  #pan(dx, dy) {
    this.#middle = [this.#middle[0] - dx / this.scale, this.#middle[1] - dy / this.scale];
    this.#onChange();
  }

  /** @param {number} factor @param {{x: number, y: number}} [about] the place on the stage that stays put */
  #zoomBy(factor, about) {
    const dx = about ? about.x - this.#stage.clientWidth / 2 : 0, dy = about ? about.y - this.#stage.clientHeight / 2 : 0;
    this.#pan(-dx, -dy);
    this.#zoom = clamp(this.#zoom * factor, 0.1, 40);
    this.#pan(dx, dy);
  }
}
