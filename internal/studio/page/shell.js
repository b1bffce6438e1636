// The header that both pages have: the file's name, undo and redo, the command, and the list of keys.
import { byId, onKeys } from "./dom.js";
/** @import { History } from "./history.js" */

/**
 * @template State
 * @param {string} file
 * @param {History<State>} history
 * @param {(step: () => void) => unknown} travel takes a step of undo or redo, and shows the result
 */
export function shell(file, history, travel) {
  document.title = `${file} · Taper studio`;
  Object.assign(byId("file", HTMLElement), { textContent: file, title: file });
  history.bind(byId("undo", HTMLButtonElement), byId("redo", HTMLButtonElement), travel);

  const help = () => byId("keys", HTMLDialogElement).showModal();
  byId("help", HTMLButtonElement).onclick = help;
  onKeys(document, { "?": help });
  handKeysBack();
}

/** @param {string} command */
export const copyCommand = (command) => navigator.clipboard.writeText(command).catch(() => {
  throw new Error("The browser refused the clipboard. Copy the command from the foot of the page.");
});

/** Makes controls give up the focus when they are done with, so that Space plays and Ctrl+Z undoes. */
function handKeysBack() {
  let pointing = false, before = "";
  addEventListener("pointerdown", () => (pointing = true), { capture: true });
  addEventListener("focusin", ({ target }) => (before = target instanceof HTMLInputElement ? target.value : ""));
  addEventListener("click", ({ detail: clicks }) => {
    const focused = document.activeElement;
    if (clicks > 0 && focused instanceof HTMLButtonElement && !focused.closest("dialog")) focused.blur();
  });
  addEventListener("change", ({ target }) => {
    if (pointing && target instanceof HTMLElement && target.matches("select, [type=checkbox], [type=range]")) target.blur();
  });
  addEventListener("keydown", (event) => {
    const { key, target } = event;
    pointing &&= key !== "Tab";
    if (!(target instanceof HTMLInputElement) || !target.matches("[type=text], [type=number]") || (key !== "Enter" && key !== "Escape")) return;
    if (key === "Escape") target.value = before;
    event.preventDefault();
    target.blur();
  });
}
