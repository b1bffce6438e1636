// The recipe being edited, and its preview. The two always match: work is done in turn,
// and a change only counts once the server has previewed it.
import { latest, post } from "../api.js";
import { byId, clamp, say } from "../dom.js";
import { History } from "../history.js";
import { counterpart, sameTake, withRecipe } from "./clips.js";
/** @import { Change, Preview, Recipe, Scene, Session, State } from "./types.js" */

const hint = "Drag a point of the speed curve, or double-click the time bar to pin a frame. Press ? for the keys.";
const takeHint = "This is the whole take. Mark its parts, and press Time beside one to time it.";

export class Store {
  /** The chosen span, in the order of the output. */
  span = 0;
  /** Charts hold their scales still while this is set. */
  dragging = false;
  /** @type {(() => void)[]} */ #listeners = [];
  #queue = Promise.resolve();
  #waiting = 0;

  /** @returns {Promise<Store>} */
  static async open() {
    /** @type {Session} */
    const session = await post("session");
    const { state } = session, playable = (/** @type {number} */ i) => session.clips[i].keys > 0 && session.clips[i].timed;
    const edited = state.clips.findIndex((recipe, i) => playable(i) && Object.keys(recipe).length > 0);
    const clip = edited >= 0 ? edited : session.clips.findIndex((_, i) => playable(i));
    const scene = await post("scene", { state, clip }), request = { state, clip, measure: measureOf(state.clips[clip].along) ?? scene.subject };
    return new Store(session, request, scene, await post("preview", request));
  }

  /** @param {Session} session @param {{state: State, clip: number, measure: string}} request @param {Scene} scene @param {Preview} preview */
  constructor(session, { state, clip, measure }, scene, preview) {
    this.session = session;
    this.state = state;
    /** The clips that the state's settings of the whole file make. */
    this.clips = session.clips;
    this.clip = clip;
    /** Whose distances the charts show: "pose", "surface" or "node:NAME". */
    this.measure = measure;
    this.scene = scene;
    this.preview = preview;
    this.history = new History(state, () => {});
    this.#report(session.warnings?.join(" "));
  }

  get recipe() { return this.state.clips[this.clip]; }

  /** Calls a function now, and whenever anything here has changed. @param {() => void} listener */
  watch(listener) {
    this.#listeners.push(listener);
    listener();
  }

  /** @param {number} span */
  select(span) {
    this.span = clamp(span, 0, this.preview.pins.length);
    for (const listener of this.#listeners) listener();
  }

  /** Does some work after all that was asked for before it, and shows any error. @param {() => unknown} task */
  run(task) {
    const main = byId("main", HTMLElement);
    this.#waiting++;
    main.ariaBusy = "true";
    return (this.#queue = this.#queue.then(task).catch((error) => {
      say(error);
      this.select(this.span); // puts the controls back
    }).then(() => {
      main.ariaBusy = String(--this.#waiting > 0);
    }));
  }

  /** Calls a route about the clip on show. @param {string} route @param {Recipe} [recipe] in place of its own */
  ask(route, recipe = this.recipe) {
    return post(route, { state: this.#with(recipe), clip: this.clip, measure: this.measure });
  }

  /** Makes one step of a change. @param {Change} change */
  edit(change) {
    return this.run(async () => {
      await this.#apply(change, this.recipe, this.preview);
      this.history.commit(this.state);
    });
  }

  /**
   * Starts a step that is made of many changes, each to the recipe as it was at the start.
   * It ends on the last one that the server took.
   */
  drag() {
    /** @type {Change} */
    let wanted = () => {};
    /** @type {(keep: boolean) => void} */
    let release = () => {};
    let follow = async () => {}, moved = false, following = Promise.resolve();
    const released = new Promise((resolve) => (release = resolve));
    this.run(async () => {
      const { state, recipe, preview } = this;
      this.dragging = true;
      follow = latest(() => this.#apply(wanted, recipe, preview).catch(say));
      if (moved) following = follow();
      const keep = await released;
      await following;
      this.dragging = false;
      if (!keep) await this.show(state);
      this.history.commit(this.state);
      this.select(this.span);
    });
    return {
      move(/** @type {Change} */ change) {
        [wanted, moved] = [change, true];
        following = follow();
      },
      end: () => release(true),
      cancel: () => release(false),
    };
  }

  /** Undoes or redoes, and turns to the clip that this changes. @param {() => void} step */
  travel(step) {
    return this.run(() => {
      step();
      const { state } = this.history;
      if (JSON.stringify(state.file) !== JSON.stringify(this.state.file)) return this.show(state);
      const changed = state.clips.flatMap((recipe, i) => (JSON.stringify(recipe) === JSON.stringify(this.state.clips[i]) ? [] : [i]));
      return this.show(state, { clip: changed.length === 1 ? changed[0] : this.clip });
    });
  }

  /**
   * Puts a state on show, or throws and changes nothing. Call it within run.
   * @param {State} state
   * @param {{clip?: number, measure?: string, note?: string | void}} [view]
   */
  async show(state, { clip, measure, note } = {}) {
    const sameFile = JSON.stringify(state.file) === JSON.stringify(this.state.file), clips = sameFile ? this.clips : await post("clips", { file: state.file });
    clip ??= sameFile ? this.clip : counterpart(this.clips[this.clip], clips);
    const sameScene = sameFile ? clip === this.clip : sameTake(this, state, clips[clip]);
    const { along } = state.clips[clip];
    if (!sameScene || along !== this.recipe.along) measure ??= measureOf(along);
    const scene = sameScene ? this.scene : await post("scene", { state, clip });
    const request = { state, clip, measure: measure ?? (sameScene ? this.measure : scene.subject) };
    const { original, ruler } = this.preview;
    Object.assign(this, request, { clips, scene, preview: { original, ...await post("preview", { ...request, ruler }) } });
    this.#report(note);
    this.select(this.span);
  }

  /** @param {Change} change @param {Recipe} recipe @param {Preview} preview */
  async #apply(change, recipe, preview) {
    const copy = structuredClone(recipe);
    const note = await change(copy, preview);
    await this.show(this.#with(copy), { note });
  }

  /** @param {Recipe} recipe */
  #with(recipe) { return withRecipe(this, recipe); }

  /** @param {string | void} note */
  #report(note) {
    const warning = [note ?? [], this.preview.warnings ?? []].flat().join(" ");
    say(warning || (this.clips[this.clip].take ? takeHint : hint), warning ? "warning" : "hint");
  }
}

/** Returns the measure that charts what a shape paces, if one does. @param {string} [along] */
function measureOf(along) {
  return along === "pose" || along === "surface" || along?.startsWith("node:") ? along : undefined;
}
