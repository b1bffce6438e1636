// The settings of a whole clip: which clip, the measure, the cut, the length and the rate.
import { byId, onKeys, say } from "../dom.js";
import { setForSplit } from "./parts.js";
import { fillSelect, textField } from "./controls.js";
import { reframe } from "./edits.js";
import { lastFrame, movingTime, onSourceFrame } from "./frames.js";
import { outputText, rounded, sourceText } from "./recipe.js";
/** @import { Transport } from "../transport.js" */
/** @import { Store } from "./store.js" */
/** @import { Recipe } from "./types.js" */

/** @param {Store} store */
export function choices(store) {
  const clip = byId("clip", HTMLSelectElement), along = byId("along", HTMLSelectElement), measure = byId("measure", HTMLSelectElement);
  const reset = byId("reset", HTMLButtonElement);
  const view = (/** @type {{clip?: number, measure?: string}} */ wanted) => store.run(() => store.show(store.state, wanted));
  clip.onchange = () => view({ clip: Number(clip.value) });
  measure.onchange = () => view({ measure: measure.value });
  along.onchange = () => {
    const { value } = along;
    store.edit((recipe) => {
      if (value === "time") return void delete recipe.along;
      const hadRamp = recipe.ramp;
      delete recipe.ramp;
      recipe.along = value;
      return hadRamp && "A ramp only paces time, so it is off. Undo brings it back.";
    });
  };
  reset.onclick = () => store.edit((recipe) => Object.keys(recipe).forEach((key) => Reflect.deleteProperty(recipe, key)));

  store.watch(() => {
    const edited = (/** @type {number} */ i) => Object.keys(store.state.clips[i]).length > 0;
    const nodes = store.scene.joints.map((joint) => [joint.along, joint.name]), pose = ["pose", "The whole pose"];
    const surface = ["surface", "The surface"];
    byId("clip-field", HTMLElement).hidden = store.clips.length < 2;
    fillSelect(clip, store.clips.flatMap(({ name, keys, timed, take }, i) =>
      (take ? [[String(i), `${name} (whole take)`]] : keys > 0 && timed ? [[String(i), edited(i) ? `${name} •` : name]] : [])), String(store.clip));
    fillSelect(along, [["time", "Time"], pose, surface, ["each", "Each channel"], ...nodes], store.recipe.along ?? "time");
    fillSelect(measure, [pose, surface, ...nodes], store.measure);
    reset.disabled = !edited(store.clip);
  });
}

/** @param {Store} store @param {Transport} transport */
export function lengthPanel(store, transport) {
  const edit = (/** @type {(recipe: Recipe) => void} */ change) => store.edit(reframe(store, change));
  const trimOf = (/** @type {Recipe} */ recipe) => (recipe.trim ?? ":").split(":");

  /** @param {number} side @param {string} text */
  const setTrim = (side, text) => edit((recipe) => {
    // Where the keys show no rate, frames are those that the page counts.
    const { preview } = store, time = /^[\d.]+f$/.test(text) && !preview.counted ? sourceText(preview, parseFloat(text) / preview.sourceFps) : text;
    recipe.trim = trimOf(recipe).with(side, time).join(":");
    if (recipe.trim === ":") delete recipe.trim;
  });

  /** Trims at the playhead. @param {number} side of the output */
  function trimHere(side) {
    const { recipe, preview } = store;
    if (transport.frame === (side ? 0 : lastFrame(preview))) return say("That would trim the whole clip away.", "error");
    setTrim(recipe.reverse ? 1 - side : side, sourceText(preview, onSourceFrame(preview, preview.source[transport.frame])))
      .then(() => store.preview !== preview && transport.seek(side ? Infinity : 0));
  }

  /** @param {"duration" | "speed" | "fps"} key @param {"duration" | "speed"} [excluded] */
  const field = (key, excluded) => textField(byId(key, HTMLInputElement), (text) => edit((recipe) => {
    // A duration in frames of the old rate would become another length.
    if (key === "fps" && recipe.duration?.endsWith("f")) recipe.duration = `${rounded(parseFloat(recipe.duration) / store.preview.fps, 6)}s`;
    if (!text) return void delete recipe[key];
    if (excluded) for (const other of [excluded, "ground-speed"]) Reflect.deleteProperty(recipe, other);
    const bare = text.replace(/\s*(×|x|fps)$/, "");
    Object.assign(recipe, { [key]: key === "duration" ? text : Number(bare) || bare });
  }));

  const trims = ["trim-in", "trim-out"].map((id, side) => textField(byId(id, HTMLInputElement), (text) => setTrim(side, text)));
  const duration = field("duration", "speed"), speed = field("speed", "duration"), fps = field("fps");
  for (const key of /** @type {const} */ (["reverse", "keep-rest-frame"])) {
    const box = byId(key, HTMLInputElement);
    box.onchange = () => {
      const on = box.checked, set = (/** @type {Pick<Recipe, typeof key>} */ recipe) => (on ? (recipe[key] = true) : delete recipe[key]);
      // The parts are cut with the rest frame, so it is the whole split's.
      return key === "keep-rest-frame" && store.clips.some((clip) => clip.take) ? setForSplit(store, set) : edit(set);
    };
    store.watch(() => (box.checked = Boolean(key === "reverse" ? store.recipe.reverse : store.preview.lead)));
  }
  byId("rest-field", HTMLElement).hidden = !store.session.framed;
  onKeys(document, { i: () => trimHere(0), o: () => trimHere(1) });

  store.watch(() => {
    const { recipe, preview } = store;
    const ends = (recipe.cycle ? preview.kept : [0, preview.sourceDuration])
      .map((moment) => (recipe.cycle || preview.counted ? `${rounded(moment * preview.sourceFps, 1)}f` : sourceText(preview, moment)));
    trims.forEach((show, side) => show(trimOf(recipe)[side], ends[side]));
    duration(recipe.duration, outputText(recipe, preview, preview.duration).replace(/(\.\d\d)\d+/, "$1"));
    speed(recipe.speed, `${rounded((preview.kept[1] - preview.kept[0]) / (movingTime(preview, preview.duration) - preview.lead) || 1, 2)}×`);
    fps(recipe.fps, `${rounded(preview.fps, 3)} fps`);
  });
}
