// Which clips a state has, and which of them share their settings.
import { post } from "../api.js";
/** @import { Store } from "./store.js" */
/** @import { FileRecipe, ListedClip, Recipe, State } from "./types.js" */

/** Returns the state in which the clip on show has a recipe, as do those timed with it. @param {Store} store @param {Recipe} recipe @returns {State} */
export function withRecipe({ state, clips, clip }, recipe) {
  const shared = state.file.together && clips[clip].timed;
  return { ...state, clips: state.clips.map((old, i) => (i === clip || (shared && clips[i].timed) ? recipe : old)) };
}

/** Returns the clip to go on showing among others. @param {ListedClip} was @param {ListedClip[]} clips */
export function counterpart(was, clips) {
  /** @type {((clip: ListedClip) => unknown)[]} */
  const likenesses = [(clip) => was.pick && clip.pick === was.pick, (clip) => clip.name === was.name, (clip) => clip.take, () => true];
  return likenesses.map((like) => clips.findIndex((clip) => clip.keys > 0 && (clip.timed || clip.take) && like(clip))).find((index) => index >= 0) ?? 0;
}

/** Whether another state only cuts the take on show into other parts. @param {Store} store @param {State} state @param {ListedClip} clip */
export function sameTake(store, state, clip) {
  const unsplit = (/** @type {State} */ { file }) => JSON.stringify({ ...file, split: undefined });
  return clip.take && store.clips[store.clip].take && unsplit(state) === unsplit(store.state);
}

/** Gives each clip that can be timed its recipe, by its place among those. @typedef {(clip: ListedClip, timed: number) => Recipe} RecipeOf */

/**
 * Makes one step of a change to which clips there are, or to which can be timed.
 * @param {Store} store
 * @param {(file: FileRecipe) => RecipeOf | Promise<RecipeOf>} change changes a copy
 * @param {{toTake?: boolean, remark?: () => string}} [view] the remark is asked for after the change
 */
export function rearrange(store, change, { toTake, remark } = {}) {
  return store.run(async () => {
    const file = structuredClone(store.state.file), recipeOf = await change(file);
    /** @type {ListedClip[]} */
    const clips = await post("clips", { file });
    let timed = 0;
    const state = { file, clips: clips.map((clip) => (clip.timed ? recipeOf(clip, timed++) : {})) }, take = clips.findIndex((clip) => clip.take);
    const within = (/** @type {Recipe} */ old, /** @type {Recipe} */ next) => Object.entries(old).every(([key, value]) =>
      key === "keep-rest-frame" || JSON.stringify(Reflect.get(next, key)) === JSON.stringify(value));
    const lost = store.clips.filter((_, i) => !state.clips.some((recipe) => within(store.state.clips[i], recipe)));
    const names = lost.length > 5 ? `${lost.length} clips` : lost.map((clip) => clip.name).join(", ");
    const note = [remark?.(), lost.length > 0 && `This drops timing from ${names}. Undo brings it back.`].filter(Boolean).join(" ") || undefined;
    await store.show(state, { note, ...(toTake && take >= 0 && { clip: take }) });
    store.history.commit(store.state);
  });
}
