// A row of sliders that lie over a chart. They are elements, so that they take the focus
// and screen readers can name them, and they are reused, so that a drag outlives a redraw.
// Each shows its value, and takes a typed one.
import { clamp, element, onDrag, onKeys } from "../dom.js";
/** @import { Drag } from "../dom.js" */

/** @typedef {{x: number, y: number, label: string, value: number, min: number, max: number, text: string, tag: string, hidden?: boolean}} Handle */

/** A value is on show beside its handle, unless it would come within this many pixels of the last. */
const tagRoom = [46, 16];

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
   * @param {(index: number, text: string) => unknown} actions.type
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
    let last = [-Infinity, 0];
    handles.forEach(({ x, y, label, value, min, max, text, tag, hidden }, i) => {
      const slider = /** @type {HTMLElement} */ (layer.children[i]);
      slider.style.translate = `${x}px ${y}px`;
      slider.dataset.tag = tag;
      const crowded = Math.abs(x - last[0]) < tagRoom[0] && Math.abs(y - last[1]) < tagRoom[1];
      if (!crowded && !hidden) last = [x, y];
      slider.classList.toggle("crowded", crowded);
      slider.classList.toggle("chosen", i === this.chosen);
      Object.assign(slider, {
        hidden, title: `${label}: ${text}`, ariaLabel: label, ariaValueNow: value, ariaValueMin: min, ariaValueMax: max, ariaValueText: text,
      });
      if (i === this.chosen && (this.#wantsFocus || hadFocus) && slider !== document.activeElement) slider.focus({ preventScroll: true });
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
    const retype = () => this.#ask(slider, index, slider.dataset.tag ?? "");
    onKeys(slider, { F2: retype, Enter: retype, ...keys(index) });
    slider.addEventListener("keydown", (event) => {
      if (!/^[\d.-]$/.test(event.key) || event.ctrlKey || event.metaKey || event.defaultPrevented) return;
      event.stopPropagation();
      this.#ask(slider, index, ""); // the key goes on into the field
    });
    slider.ondblclick = retype;
    return slider;
  }

  /** Opens a field over a handle. Enter or leaving takes its text, and Escape drops it. @param {HTMLElement} slider @param {number} index @param {string} shown */
  #ask(slider, index, shown) {
    const stage = /** @type {HTMLElement} */ (this.#layer.parentElement);
    const input = element("input", { type: "text", class: "typed", autocomplete: "off", "aria-label": slider.ariaLabel ?? "" });
    const box = slider.getBoundingClientRect(), within = stage.getBoundingClientRect();
    input.value = shown;
    stage.append(input);
    input.style.translate = `${clamp(box.x + box.width / 2 - within.x - input.offsetWidth / 2, 0, within.width - input.offsetWidth)}px ` +
      `${clamp(box.y - within.y, 0, within.height - input.offsetHeight - 2)}px`;
    input.focus();
    input.select();
    input.onblur = () => {
      const text = input.value.trim();
      input.onblur = null;
      input.remove();
      if (text && text !== shown) this.#actions.type(index, text);
    };
    input.onkeydown = (event) => {
      if (!["Enter", "Escape", "Tab"].includes(event.key)) return;
      if (event.key === "Escape") input.value = "";
      event.preventDefault();
      event.stopPropagation();
      slider.focus({ preventScroll: true });
    };
  }
}

/**
 * Binds two keys to steps either way, which Shift makes ten times as long.
 * @param {string} less @param {string} more @param {(steps: number) => unknown} step
 */
export function stepKeys(less, more, step) {
  return { [less]: () => step(-1), [more]: () => step(1), [`Shift+${less}`]: () => step(-10), [`Shift+${more}`]: () => step(10) };
}
