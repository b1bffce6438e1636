// A split's whole take is only for marking parts, so the controls that would time it are greyed out.
/** @import { Store } from "./store.js" */

const timing = [
  "#speed-panel > .toolbar > :not(h2)", "#values", ".field:has(> #along)", "#length-panel > .settings label", "#add-pin", "#add-hold", "#propose",
  "#time-panel > .toolbar > :is(.stepper, .field, output)",
];

/** @param {Store} store */
export function lockTake(store) {
  const controls = document.querySelectorAll(timing.join());
  store.watch(() => controls.forEach((control) => control.toggleAttribute("inert", store.clips[store.clip].take)));
}
