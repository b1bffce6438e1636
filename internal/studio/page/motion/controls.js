// Keeps form controls in step with the store.
import { update } from "../dom.js";

/** @type {WeakMap<HTMLSelectElement, string>} */
const filled = new WeakMap();

/**
 * Sets a list's choices and its value. A value that a recipe brought is added to them.
 * @param {HTMLSelectElement} select @param {string[][]} choices each a value and its name @param {string} value
 */
export function fillSelect(select, choices, value) {
  const all = choices.some(([known]) => known === value) ? choices : [...choices, [value, value]], key = JSON.stringify(all);
  if (filled.get(select) !== key) select.replaceChildren(...all.map(([choice, name]) => new Option(name, choice)));
  filled.set(select, key);
  if (select.selectedIndex < 0 || select.value !== value) select.value = value;
}

/**
 * Wires a text field, which takes effect on Enter or when it is left.
 * @param {HTMLInputElement} input
 * @param {(text: string) => unknown} onEnter
 * @returns {(value: string | number | undefined, placeholder?: string | number) => void} shows a value, unless another is being typed
 */
export function textField(input, onEnter) {
  let typing = false;
  input.oninput = () => (typing = true);
  input.onblur = () => (typing = false);
  input.onchange = () => {
    typing = false;
    onEnter(input.value.trim());
  };
  return (value, placeholder = input.placeholder) => {
    if (!typing) update(input, { value: String(value ?? "") });
    update(input, { placeholder: String(placeholder) });
  };
}
