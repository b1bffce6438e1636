// Playback: play either way, pause, step, loop, scrub, the frame counter and their keys.
import { clamp, element, icon, onKeys } from "./dom.js";

export class Transport {
  /** The frame on show, from 0 to count - 1. */
  frame = 0;
  count = 1;
  fps = 24;
  /** 1 or -1 while playing, and 0 at rest. */
  direction = 0;
  loop = true;
  /** The frames between which a pass runs, where the second shows the first again. @type {number[] | undefined} */
  pass;
  /** Says that a loop plays the pass, and so leaves out the repeated frame. */
  closed = false;
  /** How often the pass is played, and which time this is, from 0. A loop goes on counting. */
  passes = 1;
  lap = 0;

  #position = 0; // in frames, with the fraction that has played
  #request = 0;
  #first = 0;
  #onFrame;
  #backward = button("Play backward (J)", icon("M11.5 3.5v9L4 8z", true), () => this.play(this.direction < 0 ? 0 : -1));
  #forward = button("Play or pause (Space)", icon(""), () => this.play(this.direction > 0 ? 0 : 1));
  #looping = button("Loop (R)", icon("M2.5 8V7a2.5 2.5 0 0 1 2.5-2.5h8l-2-2M13.5 8v1a2.5 2.5 0 0 1-2.5 2.5H3l2 2"), () => this.#toggleLoop());
  #scrub = element("input", { type: "range", class: "scrub", "aria-label": "Scrub", min: 0, value: 0 });
  #counter = element("input", { type: "text", class: "counter", "aria-label": "Frame", inputmode: "numeric" });
  #total = element("span", { class: "total" });

  /**
   * @param {HTMLElement} bar an empty element of class transport
   * @param {(frame: number) => void} onFrame called when the frame changes
   */
  constructor(bar, onFrame) {
    this.#onFrame = onFrame;
    const toStart = () => this.step(-Infinity), toEnd = () => this.step(Infinity), back = () => this.#nudge(-1), on = () => this.#nudge(1);
    bar.append(
      button("First frame (Home)", icon("M4 4v8M12 4.5v7L7 8z", true), toStart),
      button("Previous frame (←)", icon("M10 4 6 8l4 4"), back),
      this.#backward, this.#forward,
      button("Next frame (→)", icon("m6 4 4 4-4 4"), on),
      button("Last frame (End)", icon("M12 4v8M4 4.5v7L9 8z", true), toEnd),
      this.#looping, this.#scrub, this.#counter, this.#total);
    this.#scrub.oninput = () => this.step(this.#scrub.valueAsNumber - this.frame);
    this.#counter.onfocus = () => this.play(0);
    this.#counter.onchange = () => this.step(parseInt(this.#counter.value) - this.#first - this.frame || 0);
    onKeys(document, {
      Space: () => this.play(this.direction ? 0 : 1), "Shift+Space": () => this.play(this.direction ? 0 : -1),
      j: () => this.play(-1), k: () => this.play(0), l: () => this.play(1), r: () => this.#toggleLoop(),
      ArrowLeft: back, ArrowRight: on, ",": back, ".": on,
      "Shift+ArrowLeft": () => this.step(-10), "Shift+ArrowRight": () => this.step(10), Home: toStart, End: toEnd,
    });
    this.#showMode();
    this.#showFrame();
  }

  /** @param {number} count of frames @param {number} fps @param {number} [first] the number that the counter gives frame 0 */
  setLength(count, fps, first = 0) {
    if (count === this.count && fps === this.fps && first === this.#first) return;
    this.count = Math.max(count, 1);
    this.fps = fps;
    this.#first = first;
    this.seek(this.frame);
  }

  /** Goes to a frame, and plays on from there if playing. An infinite one is an end of all the passes. @param {number} frame @param {number} [lap] */
  seek(frame, lap = frame === Infinity ? this.passes - 1 : frame === -Infinity ? 0 : this.lap) {
    this.#position = clamp(Math.round(frame), 0, this.count - 1) + 0.5;
    this.#arrive(lap);
  }

  /** Pauses, and moves by some frames. @param {number} frames */
  step(frames) {
    this.play(0);
    this.seek(this.frame + frames);
  }

  /** Whether play runs on across the seam, one way. @param {number} way */
  goesOn(way) {
    return (this.closed && this.loop) || (way > 0 ? this.lap < this.passes - 1 : this.lap > 0 && this.lap < this.passes);
  }

  /** Steps a frame, across the seam if play would. @param {number} way */
  #nudge(way) {
    const [first, end] = this.pass ?? [0, this.count], frame = this.frame + way;
    if (!this.goesOn(way) || (way > 0 ? frame < end : frame >= first)) return this.step(way);
    this.play(0);
    this.seek(way > 0 ? first + Math.floor(frame - end) : Math.ceil(end) - 1, this.lap + way);
  }

  /** Plays once across the seam, at half speed, from half a second before it to as long after. */
  playSeam() {
    const [first, end] = this.pass ?? [0, this.count], reach = Math.min(this.fps / 2, (end - first) / 2);
    this.seek(Math.floor(end - reach), 0);
    this.play(1, end - this.#position + reach);
  }

  /**
   * Plays by the clock, dropping frames rather than slowing down.
   * @param {number} direction 1, -1, or 0 to pause @param {number} [across] how many frames to play across the seam
   */
  play(direction, across) {
    cancelAnimationFrame(this.#request);
    this.direction = direction;
    this.#showMode();
    if (!direction) return;
    const end = direction > 0 ? this.count - 1 : 0;
    if (this.frame === end && !this.goesOn(direction)) this.seek(-direction * Infinity);
    let before = NaN;
    const tick = (/** @type {number} */ now) => {
      this.#request = requestAnimationFrame(tick);
      const played = ((across === undefined ? 1 : 0.5) * this.fps * (now - before || 0)) / 1000;
      const crosses = across !== undefined || this.goesOn(direction);
      const [first, last] = crosses && this.pass ? this.pass : [0, this.count], length = Math.max(last - first, 1);
      this.#position += direction * played;
      before = now;
      const laps = direction > 0 && this.#position < first ? 0 : Math.floor((this.#position - first) / length); // a rest frame comes before the pass
      if (laps && !crosses && !this.loop) return this.step(direction * Infinity);
      this.#position -= laps * length;
      const lap = !laps ? this.lap : !crosses ? (direction > 0 ? 0 : this.passes - 1)
        : across !== undefined || (this.closed && this.loop) ? this.lap + laps : clamp(this.lap + laps, 0, this.passes - 1);
      if (across !== undefined && (across -= played) <= 0) this.play(0);
      if (Math.floor(this.#position) !== this.frame || lap !== this.lap) this.#arrive(lap);
    };
    this.#request = requestAnimationFrame(tick);
  }

  /** @param {number} lap */
  #arrive(lap) {
    const moved = this.frame !== Math.floor(this.#position) || this.lap !== lap;
    [this.frame, this.lap] = [Math.floor(this.#position), lap];
    this.#showFrame();
    if (moved) this.#onFrame(this.frame);
  }

  #toggleLoop() {
    this.loop = !this.loop;
    this.#showMode();
  }

  #showMode() {
    this.#backward.ariaPressed = String(this.direction < 0);
    this.#forward.ariaPressed = String(this.direction > 0);
    this.#forward.querySelector("path")?.setAttribute("d", this.direction > 0 ? "M4.5 4H6v8H4.5zM10 4h1.5v8H10z" : "M4.5 3.5v9L12 8z");
    this.#forward.querySelector("path")?.setAttribute("fill", "currentColor");
    this.#looping.ariaPressed = String(this.loop);
  }

  #showFrame() {
    this.#scrub.max = String(this.count - 1);
    this.#scrub.value = String(this.frame);
    this.#counter.value = String(this.frame + this.#first);
    this.#total.textContent = `/ ${this.count - 1 + this.#first} · ${(this.frame / this.fps).toFixed(2)} s`;
  }
}

/** @param {string} label @param {SVGElement} picture @param {() => void} action */
function button(label, picture, action) {
  const made = element("button", { type: "button", class: "icon", "aria-label": label, title: label }, picture);
  made.onclick = action;
  return made;
}
