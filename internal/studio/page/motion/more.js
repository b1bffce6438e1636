// The tools that are folded away: twos, clips together, cycles and the list of parts.
import { byId, element, onKeys } from "../dom.js";
import { fillSelect, textField } from "./controls.js";
import { reframe } from "./edits.js";
import { addPart, changePart, deletePart, showTake } from "./parts.js";
import { rounded, typedTime } from "./recipe.js";
import { togetherTools } from "./together.js";
/** @import { Transport } from "../transport.js" */
/** @import { Store } from "./store.js" */
/** @import { Recipe } from "./types.js" */

/** The recipe's keys that the fold has controls for, and those that the rest of the page has. */
const folded = ["on", "together", "cycle", "loop", "root-motion", "split"];
const unfolded = ["clip", "keep-rest-frame", "trim", "reverse", "speed", "duration", "fps", "hold", "profile", "accel", "accel-gain", "ease", "ramp", "spans", "along", "pin"];

/** @param {Store} store @param {Transport} transport */
export function moreTools(store, transport) {
  const more = byId("more", HTMLButtonElement), tools = byId("more-tools", HTMLElement), on = byId("on", HTMLSelectElement);
  const unfold = (/** @type {boolean} */ open) => (more.ariaExpanded = String(!(tools.hidden = !open)));
  more.onclick = () => unfold(Boolean(tools.hidden));
  on.onchange = () => {
    const frames = Number(on.value);
    store.edit(reframe(store, (recipe) => (frames > 1 ? (recipe.on = frames) : delete recipe.on)));
  };
  togetherTools(store);
  cycleTools(store, transport);
  partTools(store, transport);

  let wasUsed = false;
  store.watch(() => {
    const keys = Object.keys({ ...store.state.file, ...store.recipe }), others = keys.filter((key) => !folded.includes(key) && !unfolded.includes(key));
    const used = keys.some((key) => folded.includes(key));
    if (used && !wasUsed) unfold(true);
    wasUsed = used;
    tools.classList.toggle("take", store.clips[store.clip].take);
    more.classList.toggle("used", used || others.length > 0);
    fillSelect(on, [["1", "Ones"], ["2", "Twos"], ["3", "Threes"], ["4", "Fours"]], String(store.recipe.on ?? 1));
    byId("other-keys", HTMLElement).textContent = others.length > 0 ? `Also in the recipe, and kept: ${others.join(", ")}` : "";
  });
}

/** @param {Store} store @param {Transport} transport */
function cycleTools(store, transport) {
  const edit = (/** @type {(recipe: Recipe) => void} */ change) => store.edit(reframe(store, change));
  byId("cycle-row", HTMLElement).hidden = store.session.flat;
  for (const [key, value] of /** @type {const} */ ([["cycle", "auto"], ["loop", true], ["root-motion", "remove"]])) {
    const button = byId(key, HTMLButtonElement), isOn = (/** @type {Recipe} */ recipe) => Boolean(recipe[key]) && recipe[key] !== "keep";
    button.onclick = () => edit((recipe) => (isOn(recipe) ? delete recipe[key] : Object.assign(recipe, { [key]: value })));
    store.watch(() => (button.ariaPressed = String(isOn(store.recipe))));
  }
  const range = byId("cycle-range", HTMLInputElement), showRange = textField(range, (text) => edit((recipe) => (recipe.cycle = text || "auto")));
  byId("play-seam", HTMLButtonElement).onclick = () => transport.playSeam();
  onKeys(document, { e: () => transport.playSeam() });

  let { scene } = store;
  store.watch(() => {
    const { recipe, preview: { seam, lead, duration, fps } } = store;
    range.hidden = !recipe.cycle;
    showRange(recipe.cycle === "auto" ? "" : recipe.cycle, "any length");
    byId("seam", HTMLOutputElement).value = !seam ? "" : seam.gap > 0 ? `gap ${Number(seam.gap.toPrecision(2))} ${seam.unit}` : "no gap";
    transport.pass = [Math.round(lead * fps), rounded(duration * fps, 3)];
    const [closed, passes] = [Boolean(recipe.cycle || recipe.loop), recipe.repeat || 1];
    if (closed !== transport.closed || passes !== transport.passes || scene !== store.scene) transport.lap = 0;
    [transport.closed, transport.passes, scene] = [closed, passes, store.scene];
  });
}

/** @param {Store} store @param {Transport} transport */
function partTools(store, transport) {
  const list = byId("part-list", HTMLElement), add = byId("add-part", HTMLButtonElement), toTake = byId("show-take", HTMLButtonElement);
  add.onclick = () => addPart(store, transport.frame);
  onKeys(document, { x: () => addPart(store, transport.frame) });
  toTake.onclick = () => {
    const part = store.clip - store.clips.findIndex((clip) => clip.timed);
    showTake(store).then(() => list.children[part]?.querySelector("button")?.focus());
  };

  /** @type {ReturnType<typeof textField>[][]} */
  const shows = [];
  /** @param {number} i */
  function addRow(i) {
    const fields = ["Name", "Start", "End"].map((what) => element("input", { type: "text", autocomplete: "off", title: what, "aria-label": `${what} of part ${i + 1}` }));
    const time = element("button", { title: "Show this part, to time it", "aria-label": `Time part ${i + 1}` }, "Time");
    const remove = element("button", { class: "icon", title: "Delete this part", "aria-label": `Delete part ${i + 1}` }, "−");
    time.onclick = () => store.run(async () => {
      await store.show(store.state, { clip: store.clips.findIndex((clip) => clip.timed) + i });
      transport.seek(-Infinity);
      byId("time-chart", HTMLElement).focus();
    });
    remove.onclick = () => deletePart(store, i).then(() => remove.isConnected || add.focus());
    shows[i] = ["name", "from", "to"].map((key, n) =>
      textField(fields[n], (text) => changePart(store, i, (_, preview) => ({ [key]: n ? typedTime(text, preview.sourceFps) : text }))));
    list.append(element("div", { class: "row" }, ...fields, time, remove));
    list.lastElementChild?.scrollIntoView({ block: "nearest" });
  }

  store.watch(() => {
    const { preview, clips } = store, parts = preview.parts ?? [];
    toTake.hidden = clips[store.clip].take || !clips.some((clip) => clip.take);
    add.hidden = !toTake.hidden;
    while (list.children.length > parts.length) list.lastElementChild?.remove();
    parts.forEach(({ name, from, to }, i) => {
      if (i === list.children.length) addRow(i);
      [name, ...[from, to].map((moment) => `${rounded(moment * preview.sourceFps, 2)}f`)].forEach((value, n) => shows[i][n](value));
    });
  });
}
