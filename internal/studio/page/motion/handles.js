// A row of sliders that lie over a chart. They are elements, so that they take the focus
// and screen readers can name them, and they are reused, so that a drag outlives a redraw.
import { element, onDrag, onKeys } from "../dom.js";
/** @import { Drag } from "../dom.js" */

/** @typedef {{x: number, y: number, label: string, value: number, min: number, max: number, text: string, hidden?: boolean}} Handle */

export class Handles {
  /** The one that last had the focus, or -1. */
  chosen = -1;
  #wantsFocus = false;
  #layer;
  #actions;

  /**
   * @param {HTMLElement} layer
   * @param {object} actions
   * @param {(index: number) => Drag} actions.drag
   * @param {(index: number) => Record<string, () => unknown>} actions.keys
   * @param {(index: number) => void} [actions.choose]
   * @param {boolean} [actions.vertical]
   */
  constructor(layer, actions) {
    this.#layer = layer;
    this.#actions = actions;
  }

  /** @param {Handle[]} handles */
  place(handles) {
    const layer = this.#layer, hadFocus = layer.contains(document.activeElement);
    while (layer.children.length > handles.length) layer.lastElementChild?.remove();
    while (layer.children.length < handles.length) layer.append(this.#make(layer.children.length));
    this.chosen = Math.min(this.chosen, handles.length - 1);
    handles.forEach(({ x, y, label, value, min, max, text, hidden }, i) => {
      const slider = /** @type {HTMLElement} */ (layer.children[i]);
      slider.style.translate = `${x}px ${y}px`;
      slider.classList.toggle("chosen", i === this.chosen);
      Object.assign(slider, {
        hidden, title: `${label}: ${text}`, ariaLabel: label, ariaValueNow: value, ariaValueMin: min, ariaValueMax: max, ariaValueText: text,
      });
      if (i === this.chosen && (this.#wantsFocus || hadFocus)) slider.focus({ preventScroll: true });
    });
    this.#wantsFocus = false;
  }

  /** Chooses a handle, and gives it the focus when they are next placed. @param {number} index */
  focus(index) {
    this.chosen = index;
    this.#wantsFocus = true;
  }

  /** @param {number} index */
  #make(index) {
    const { drag, keys, choose, vertical } = this.#actions;
    const slider = element("div", { class: "handle", role: "slider", tabindex: 0, "aria-orientation": vertical ? "vertical" : "horizontal" });
    slider.onfocus = () => {
      this.chosen = index;
      choose?.(index);
    };
    onDrag(slider, (press) => (press.button === 0 ? drag(index) : undefined));
    onKeys(slider, keys(index));
    return slider;
  }
}

/**
 * Binds two keys to steps either way, which Shift makes ten times as long.
 * @param {string} less @param {string} more @param {(steps: number) => unknown} step
 */
export function stepKeys(less, more, step) {
  return { [less]: () => step(-1), [more]: () => step(1), [`Shift+${less}`]: () => step(-10), [`Shift+${more}`]: () => step(10) };
}
