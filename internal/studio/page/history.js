// Undo and redo of JSON states, and the warning before unsaved work is closed.
import { onKeys } from "./dom.js";

/**
 * A drag calls draft at each move and commit at its end, which makes it one step.
 * States are never changed in place: treat `state` as read-only.
 * @template State
 */
export class History {
  /** @type {State[]} */ #past = [];
  /** @type {State[]} */ #future = [];
  /** @type {State} */ #committed;
  /** @type {State | undefined} */ #saved;
  #onChange;

  /**
   * @param {State} state
   * @param {() => void} onChange called whenever `state` or the flags may have changed
   */
  constructor(state, onChange) {
    this.state = this.#committed = this.#saved = state;
    this.#onChange = onChange;
    addEventListener("beforeunload", (event) => {
      if (this.dirty) event.preventDefault();
    });
  }

  get dirty() { return !same(this.state, this.#saved); }
  get canUndo() { return this.#past.length > 0; }
  get canRedo() { return this.#future.length > 0; }
  /** The state before the draft, if there is one. */
  get committed() { return this.#committed; }

  /** Shows a state without making a step of it. @param {State} state */
  draft(state) {
    this.state = state;
    this.#changed();
  }

  /** Makes one step of a state, or of the draft. @param {State} [state] */
  commit(state = this.state) {
    if (!same(state, this.#committed)) {
      this.#past.push(this.#committed);
      this.#future = [];
    }
    this.draft((this.#committed = state));
  }

  /** Makes one step of a change to a copy of the state. @param {(copy: State) => void} change */
  edit(change) {
    const copy = structuredClone(this.state);
    change(copy);
    this.commit(copy);
  }

  /** Drops the draft. */
  cancel() { this.draft(this.#committed); }
  undo() { this.#move(this.#past, this.#future); }
  redo() { this.#move(this.#future, this.#past); }

  /** @param {State} [state] the one that was written */
  markSaved(state = this.state) {
    this.#saved = state;
    this.#changed();
  }

  /** Says that no file has any of the states. */
  markUnsaved() {
    this.#saved = undefined;
    this.#changed();
  }

  /** @param {State[]} from @param {State[]} to */
  #move(from, to) {
    const state = from.pop();
    if (state === undefined) return;
    to.push(this.#committed);
    this.draft((this.#committed = state));
  }

  #changed() {
    document.body.classList.toggle("dirty", this.dirty);
    this.#enable();
    this.#onChange();
  }

  #enable = () => {};

  /**
   * Wires two buttons and the usual keys.
   * @param {HTMLButtonElement} undo
   * @param {HTMLButtonElement} redo
   * @param {(step: () => void) => unknown} [schedule] lets a page finish other work before it takes the step
   */
  bind(undo, redo, schedule = (step) => step()) {
    const back = (undo.onclick = () => schedule(() => this.undo()));
    const forward = (redo.onclick = () => schedule(() => this.redo()));
    onKeys(document, { "Ctrl+z": back, "Ctrl+Shift+z": forward, "Ctrl+y": forward });
    this.#enable = () => {
      undo.disabled = !this.canUndo;
      redo.disabled = !this.canRedo;
    };
    this.#enable();
  }
}

/** @param {unknown} a @param {unknown} b */
function same(a, b) {
  return a === b || JSON.stringify(a) === JSON.stringify(b);
}
