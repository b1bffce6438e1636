// An SVG as itself, held at some moments. Each copy lies in a frame that may run and fetch
// nothing, and has lost whatever would try to.
import { element } from "../../dom.js";
/** @import { Lens } from "./eye.js" */
/** @import { Art, Layer } from "./types.js" */

const svgSpace = "http://www.w3.org/2000/svg";

/** Of other languages, only HTML that sets text is kept. */
const textual = /^(a|b|big|body|br|center|code|div|em|font|h[1-6]|hr|i|img|li|ol|p|pre|s|small|span|strong|style|sub|sup|table|tbody|td|th|thead|tr|u|ul)$/;

/** A longer file has a ghost, but no onion skins. */
const heavyText = 300_000;

export class Artwork {
  /** @type {HTMLIFrameElement[]} the drawing, its ghost and two onion skins, or fewer */
  #frames = [];
  /** @type {Animation[][]} those of CSS in each, which a document stops listing once they end */
  #animations = [];
  #holder;
  /** Left, top, width and height, in the drawing's units. */
  canvas = [0, 0, 300, 150];
  /** Says that it names other files, which are not shown. */
  linked = false;

  /** @param {HTMLElement} holder */
  constructor(holder) { this.#holder = holder; }

  /** Throws if the browser cannot read it. @param {Art} art */
  async open({ text, canvas, moves }) {
    this.#frames = Array.from({ length: !moves ? 1 : text.length > heavyText ? 2 : 4 }, () => element("iframe", { sandbox: "allow-same-origin", src: "motion/view/paper.html", title: "The drawing" }));
    this.#holder.replaceChildren(...this.#frames);
    await Promise.all(this.#frames.map((frame) => new Promise((resolve) => (frame.onload = resolve))));
    for (const frame of this.#frames) {
      // The frame's own parser, since this page's policy would refuse the drawing's styles.
      const { DOMParser, document: paper } = /** @type {Window & typeof globalThis} */ (frame.contentWindow);
      const parsed = new DOMParser().parseFromString(text, "image/svg+xml"), root = /** @type {SVGSVGElement} */ (/** @type {Element} */ (parsed.documentElement));
      if (root.namespaceURI !== svgSpace || parsed.querySelector("parsererror")) {
        this.#holder.replaceChildren();
        throw new Error("the browser does not take it for SVG");
      }
      this.#disarm(root);
      paper.documentElement.replaceWith(root);
      root.pauseAnimations();
      const running = paper.getAnimations().filter((animation) => animation.playState !== "paused");
      for (const animation of running) animation.pause();
      this.#animations.push(running);
      if (frame === this.#frames[0]) this.canvas = canvas[2] > 0 ? canvas : extent(root);
      if (!(root.viewBox.baseVal?.width > 0)) root.setAttribute("viewBox", this.canvas.join(" "));
      for (const side of ["width", "height"]) root.style.setProperty(side, "100%", "important");
      root.style.setProperty("overflow", "hidden", "important");
    }
  }

  /** @param {Element} root */
  #disarm(root) {
    for (const node of [root, ...root.querySelectorAll("*")]) {
      const name = node.localName, own = node.namespaceURI === svgSpace;
      if (own ? name === "script" || name === "discard" : !textual.test(name)) node.remove();
      for (const attribute of [...node.attributes]) {
        const links = /^(href|src|srcset|background|ping)$/.test(attribute.localName) && !/^\s*(#|data:)/.test(attribute.value);
        if (links || /^on|^autofocus$/i.test(attribute.localName)) node.removeAttributeNode(attribute);
        this.linked ||= links && node.localName !== "a" && root.contains(node);
      }
    }
  }

  /** @param {Lens} lens @param {Layer} main @param {Layer[]} others @param {number} from when the clip starts in the drawing */
  draw(lens, main, others, from) {
    const [x, y, width, height] = this.canvas, [left, top] = lens([x, -y, 0]), [right, bottom] = lens([x + width, -y - height, 0]);
    const layers = [main, ...[0, -1, 1].map((skin) => others.find((layer) => layer.skin === skin))];
    this.#frames.forEach((frame, i) => {
      const layer = layers[i], root = /** @type {SVGSVGElement} */ (/** @type {Element | undefined} */ (frame.contentDocument?.documentElement));
      Object.assign(frame.style, { left: `${left}px`, top: `${top}px`, width: `${right - left}px`, height: `${bottom - top}px`, visibility: layer ? "" : "hidden" });
      if (!layer) return;
      frame.style.opacity = String(layer.alpha);
      const seconds = (from + layer.source) * (1 + 3e-7) + 1e-6; // past any step on the frame
      root.setCurrentTime(seconds);
      for (const animation of this.#animations[i]) animation.currentTime = 1000 * seconds;
    });
  }
}

/** Returns a canvas for a drawing that states none. @param {SVGSVGElement} root */
function extent(root) {
  const { x, y, width, height } = root.getBBox(), margin = 0.25 * Math.max(width, height) || 50;
  return [x - margin, y - margin, width + 2 * margin, height + 2 * margin];
}
