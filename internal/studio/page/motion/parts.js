// The parts of a split: marking one, and changing its name or its ends.
import { rearrange } from "./clips.js";
import { onSourceFrame } from "./frames.js";
import { sourceText, unplaced } from "./recipe.js";
/** @import { Store } from "./store.js" */
/** @import { Part, Preview, Recipe } from "./types.js" */

/** Returns the recipe of each part. @param {Store} store */
const recipesOf = ({ state, clips }) => state.clips.filter((_, i) => clips[i].timed);

/** @param {Preview} preview @param {Part} part */
function entry(preview, { name, from, to }) {
  if (!name) throw new Error("A part needs a name.");
  if (to < from + 1e-6) throw new Error("A part must end after it starts.");
  return `${name}=${sourceText(preview, from)}:${Math.abs(to - preview.sourceDuration) < 1e-6 ? "" : sourceText(preview, to)}`;
}

/** Shows the clip that the parts are cut from, if there is one. @param {Store} store */
export function showTake(store) {
  const clip = store.clips.findIndex(({ take }) => take);
  return store.run(() => clip >= 0 && clip !== store.clip && store.show(store.state, { clip }));
}

/** Marks a part from the end of the last one to a frame, or else from there to the end. @param {Store} store @param {number} frame */
export function addPart(store, frame) {
  const { take, pick } = store.clips[store.clip];
  if (!take && store.clips.some((clip) => clip.take)) return showTake(store);
  return rearrange(store, (file) => {
    if (!pick) throw new Error("The recipe makes this clip of others, so it cannot be split here. Save, and open the result.");
    if (file.together && !take) throw new Error("Parts are cut from one clip. Untick Time clips together first.");
    const { preview } = store, parts = preview.parts ?? [], [first, last] = preview.kept, start = parts.at(-1)?.to ?? first;
    const here = Math.min(Math.max(onSourceFrame(preview, preview.source[frame]), first), last);
    const [from, to] = here > start + 1e-6 ? [start, here] : [here < last - 1e-6 ? here : first, last];
    let number = parts.length + 1;
    while (store.clips.some((clip) => clip.name === `part${number}`)) number++;
    // The first part starts from the take's settings, and a later one from those of the part before.
    const recipes = take ? recipesOf(store) : [], model = recipes[parts.length - 1] ?? recipes[0] ?? store.recipe;
    if (!take) {
      file.clip = [pick];
      if (store.clips.length < 2) delete file.clip;
      if (store.recipe["keep-rest-frame"]) file["keep-rest-frame"] = true;
    }
    file.split = [...(file.split ?? []), entry(preview, { name: `part${number}`, from, to })];
    const all = recipes.toSpliced(parts.length, 0, file.together ? model : unplaced(model));
    return (_, i) => all[i];
  }, { toTake: true });
}

/** Changes a part of the take on show. One that gets other ends loses what was set at its moments. @param {Store} store @param {number} index @param {(part: Part, preview: Preview) => Partial<Part>} change */
export const changePart = (store, index, change) => rearrange(store, (file) => {
  const { preview } = store, old = (preview.parts ?? [])[index], part = { ...old, ...change(old, preview) }, recipes = recipesOf(store);
  const moved = Math.abs(part.from - old.from) + Math.abs(part.to - old.to) > 1e-7;
  file.split = file.split?.with(index, entry(preview, part));
  return (_, i) => (moved && (i === index || file.together) ? unplaced(recipes[i]) : recipes[i]);
});

/** With the last part goes the split. @param {Store} store @param {number} index */
export const deletePart = (store, index) => rearrange(store, (file) => {
  const recipes = recipesOf(store), { pick } = store.clips[store.clip];
  file.split = file.split?.toSpliced(index, 1);
  if (!file.split?.length) delete file.split;
  if (recipes.length > 1) return (_, i) => recipes[i < index ? i : i + 1];
  if (!("only" in file)) delete file.clip;
  delete file["keep-rest-frame"];
  return (clip) => (clip.pick === pick || !clip.pick ? unplaced(recipes[0]) : {});
});

/** Changes a setting of the whole split, which each part has too. @param {Store} store @param {(settings: Pick<Recipe, "keep-rest-frame">) => unknown} set */
export const setForSplit = (store, set) => rearrange(store, (file) => {
  const recipes = recipesOf(store).map(unplaced);
  for (const settings of [file, ...recipes]) set(settings);
  return (_, i) => recipes[i];
});
