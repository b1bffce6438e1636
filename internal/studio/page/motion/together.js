// Timing clips together: the box that turns it on, and the list of those that take part.
import { post } from "../api.js";
import { byId, element } from "../dom.js";
import { rearrange } from "./clips.js";
import { unplaced } from "./recipe.js";
/** @import { Store } from "./store.js" */
/** @import { FileRecipe, Recipe, State } from "./types.js" */

/** @param {Store} store */
export function togetherTools(store) {
  const together = byId("together", HTMLInputElement), list = byId("scene-clips", HTMLElement);
  const canPick = () => store.clips.every((clip) => clip.pick);
  /** The state before the clips were joined, whose timings they get back. @type {State | undefined} */
  let apart;
  let clash = false;

  /** Joins the clips that can play at once with the one on show, or else all. @param {FileRecipe} file */
  async function join(file) {
    const { recipe, clips } = store;
    /** @type {number[]} */
    const scene = await store.ask("companions");
    if (!file.clip && canPick() && scene.length > 1 && scene.length < clips.length) file.clip = scene.map((i) => clips[i].pick);
    [file.together, apart, clash] = [true, store.state, scene.length < 2];
    return () => recipe;
  }

  /** The clip on show keeps the timing, but for moments that it lacks alone. @param {FileRecipe} file */
  async function part(file) {
    const { recipe, clip, measure } = store, name = store.clips[clip].name;
    delete file.together;
    if (canPick()) delete file.clip;
    const others = apart && JSON.stringify(apart.file) === JSON.stringify(file) ? apart.clips : [];
    /** @type {import("./types.js").ListedClip[]} */
    const clips = await post("clips", { file }), shown = clips.length === store.clips.length ? clip : clips.findIndex((other) => other.name === name);
    const withOwn = (/** @type {Recipe} */ own) => clips.map((_, i) => (i === shown ? own : others[i] ?? {}));
    const own = await post("preview", { state: { file, clips: withOwn(recipe) }, clip: shown, measure }).then(() => recipe, () => unplaced(recipe));
    const recipes = withOwn(own).filter((_, i) => clips[i].timed);
    return (/** @type {unknown} */ _, /** @type {number} */ i) => recipes[i];
  }
  const remark = () => (clash ? "These clips drive the same nodes, so they play one at a time. Each will be saved as long as the longest." : "");
  together.onchange = () => (together.checked ? rearrange(store, join, { remark }) : rearrange(store, part));

  /** @param {number} index @param {boolean} joins */
  const include = (index, joins) => rearrange(store, (file) => {
    const chosen = store.clips.filter((clip, i) => (i === index ? joins : clip.timed));
    if (chosen.length < 2) throw new Error("It takes two clips to time them together.");
    file.clip = chosen.map((clip) => clip.pick);
    if (chosen.length === store.clips.length) delete file.clip;
    return () => store.recipe;
  });

  store.watch(() => {
    const { clips, state: { file } } = store;
    byId("together-field", HTMLElement).hidden = !file.together && clips.filter((clip) => clip.timed).length < 2;
    together.checked = Boolean(file.together);
    const listed = file.together && clips.length > 2 && canPick() ? clips : [];
    while (list.children.length > listed.length) list.lastElementChild?.remove();
    listed.forEach((clip, i) => {
      const row = list.children[i] ?? list.appendChild(element("label", { class: "field" }, element("input", { type: "checkbox" }), element("span")));
      const box = /** @type {HTMLInputElement} */ (row.children[0]);
      box.checked = clip.timed;
      box.onchange = () => include(i, box.checked);
      row.children[1].textContent = clip.name;
    });
  });
}
