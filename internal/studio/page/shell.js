// The header that both pages have: the file's name, undo and redo, and the list of keys.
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
  byId("file", HTMLElement).textContent = file;
  history.bind(byId("undo", HTMLButtonElement), byId("redo", HTMLButtonElement), travel);

  const help = () => byId("keys", HTMLDialogElement).showModal();
  byId("help", HTMLButtonElement).onclick = help;
  onKeys(document, { "?": help });
  // A button that was clicked gives up the focus, so that Space still plays.
  addEventListener("click", ({ detail: clicks }) => {
    const focused = document.activeElement;
    if (clicks > 0 && focused instanceof HTMLButtonElement && !focused.closest("dialog")) focused.blur();
  });
}
