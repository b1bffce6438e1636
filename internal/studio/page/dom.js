// Elements, keys, drags, canvases and the status line. Text is only ever set as text.

/**
 * Finds an element that the page must have.
 * @template {Element} T
 * @param {string} id
 * @param {new () => T} type such as HTMLButtonElement
 * @returns {T}
 */
export function byId(id, type) {
  const found = document.getElementById(id);
  if (!(found instanceof type)) throw new Error(`The page has no ${type.name} #${id}.`);
  return found;
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string | number>} [attributes]
 * @param {...(Node | string)} children
 */
export function element(tag, attributes = {}, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  made.append(...children);
  return made;
}

/** Draws an icon on a grid of 16. @param {string} outline path data @param {boolean} [filled] */
export function icon(outline, filled = false) {
  const svg = document.createElementNS("http://www.w3.org/2000/svg", "svg");
  const path = svg.appendChild(document.createElementNS("http://www.w3.org/2000/svg", "path"));
  svg.setAttribute("viewBox", "0 0 16 16");
  svg.ariaHidden = "true";
  path.setAttribute("d", outline);
  if (filled) path.setAttribute("fill", "currentColor");
  return svg;
}

/**
 * Sets only the properties that differ, since setting a text lays the page out anew even if it is the same.
 * @template {Element} T
 * @param {T} target
 * @param {Partial<T>} properties
 */
export function update(target, properties) {
  for (const [name, value] of Object.entries(properties)) if (Reflect.get(target, name) !== value) Reflect.set(target, name, value);
}

/** @param {number} x @param {number} low @param {number} high */
export const clamp = (x, low, high) => Math.min(Math.max(x, low), high);

/**
 * Binds keys, named as in "k", "Space", "Shift+ArrowLeft" or "Ctrl+Shift+z"; Ctrl also
 * means Command. A key is left alone if something nearer took it or the focused control needs it.
 * @param {Document | HTMLElement | SVGElement} target
 * @param {Record<string, (event: KeyboardEvent) => unknown>} actions
 */
export function onKeys(target, actions) {
  target.addEventListener("keydown", (event) => {
    if (!(event instanceof KeyboardEvent) || event.defaultPrevented) return;
    const key = event.key === " " ? "Space" : event.key.length === 1 ? event.key.toLowerCase() : event.key;
    const shifted = event.shiftKey && /^[a-z]/i.test(key); // Shift is part of typing a sign such as ?
    const name = `${event.ctrlKey || event.metaKey ? "Ctrl+" : ""}${event.altKey ? "Alt+" : ""}${shifted ? "Shift+" : ""}${key}`;
    if (!Object.hasOwn(actions, name) || (event.target !== target && needsKey(event.target, name))) return;
    event.preventDefault();
    actions[name](event);
  });
}

/** @param {EventTarget | null} control @param {string} name */
function needsKey(control, name) {
  if (!(control instanceof Element) || name === "Ctrl+s") return false;
  if (control.matches("dialog *, textarea, input[type=text], input[type=number]")) return true;
  if (control.matches("select")) return /Arrow|Home|End|Page|Enter|Space/.test(name);
  if (control.matches("input[type=range]")) return /Arrow|Home|End|Page/.test(name);
  return control.matches("button, input, summary") && (name === "Space" || name === "Enter");
}

/**
 * @typedef {object} Drag
 * @property {(event: PointerEvent, dx: number, dy: number) => void} move with the CSS pixels moved since the press
 * @property {(moved: boolean) => void} [end]
 * @property {() => void} [cancel] on Escape, or when the system takes the pointer; by default, end
 */

/**
 * Follows drags that start on an element, which must stay in the page while they last.
 * @param {HTMLElement | SVGElement} target
 * @param {(event: PointerEvent) => Drag | undefined} start returns nothing to ignore the press
 */
export function onDrag(target, start) {
  target.addEventListener("pointerdown", (press) => {
    if (!(press instanceof PointerEvent) || !press.isPrimary) return;
    const drag = start(press);
    if (!drag) return;
    press.stopPropagation();
    target.setPointerCapture(press.pointerId);
    const over = new AbortController();
    const options = { signal: over.signal, capture: true };
    let moved = false;
    const finish = (/** @type {boolean} */ cancelled) => {
      over.abort();
      if (cancelled && drag.cancel) drag.cancel();
      else drag.end?.(moved);
    };
    addEventListener("pointermove", (event) => {
      const dx = event.clientX - press.clientX, dy = event.clientY - press.clientY;
      moved ||= Math.hypot(dx, dy) > 2; // a click may tremble
      if (moved && event.pointerId === press.pointerId) drag.move(event, dx, dy);
    }, options);
    addEventListener("pointerup", () => finish(false), options);
    addEventListener("pointercancel", () => finish(true), options);
    addEventListener("keydown", (event) => {
      if (event.key === "Escape") finish(true);
      event.preventDefault(); // no other edit may start inside this one
    }, options);
  });
}

/** Returns where an event is within an element, in CSS pixels. @param {MouseEvent} event @param {Element} within */
export function pointIn(event, within) {
  const box = within.getBoundingClientRect();
  return { x: event.clientX - box.left, y: event.clientY - box.top };
}

const tokens = /** @type {const} */ (["panel", "stage", "control", "line", "grid", "text", "muted", "ghost", "accent", "warm", "green", "playhead", "error", "font"]);
const dark = matchMedia("(prefers-color-scheme: dark)");

/** The style sheet's tokens, for canvases. They follow the colour scheme. */
export const theme = /** @type {Record<typeof tokens[number], string>} */ ({});

function readTheme() {
  const style = getComputedStyle(document.documentElement);
  for (const token of tokens) theme[token] = style.getPropertyValue(`--${token}`).trim();
}
readTheme();
dark.addEventListener("change", readTheme);

/**
 * Keeps a canvas sharp and painted, whatever its size, the screen's density and the colour scheme.
 * @param {HTMLCanvasElement} canvas sized by the style sheet
 * @param {(pen: CanvasRenderingContext2D, width: number, height: number) => void} paint draws in CSS pixels on a clear canvas
 * @returns {() => void} asks for one repaint at the next screen refresh
 */
export function painter(canvas, paint) {
  const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  let asked = false, width = 0, height = 0;
  /** @type {ResizeObserverSize | undefined} the box on the screen, which the browser may have rounded either way */
  let snapped;
  const pixels = (/** @type {number} */ length, exact = NaN) => (Math.abs(exact - length * devicePixelRatio) < 1 ? exact : Math.round(length * devicePixelRatio));
  function repaint() {
    asked = false;
    if (!width || !height) return;
    const across = pixels(width, snapped?.inlineSize), down = pixels(height, snapped?.blockSize);
    if (canvas.width !== across || canvas.height !== down) Object.assign(canvas, { width: across, height: down });
    pen.reset();
    pen.scale(across / width, down / height);
    pen.font = `11px ${theme.font}`;
    pen.lineJoin = "round";
    paint(pen, width, height);
  }
  function ask() {
    if (!asked) requestAnimationFrame(repaint);
    asked = true;
  }
  new ResizeObserver(([entry]) => {
    ({ width, height } = entry.contentRect);
    snapped = entry.devicePixelContentBoxSize?.[0];
    repaint();
  }).observe(canvas);
  dark.addEventListener("change", ask);
  (function watchDensity() {
    matchMedia(`(resolution: ${devicePixelRatio}dppx)`).addEventListener("change", watchDensity, { once: true });
    ask();
  })();
  return ask;
}

/**
 * Writes the status line, which is `<p id="status" class="status" role="status">`.
 * @param {unknown} message text, or an Error
 * @param {"hint" | "done" | "warning" | "error"} [kind]
 */
export function say(message, kind = message instanceof Error ? "error" : "hint") {
  const line = byId("status", HTMLElement);
  const text = message instanceof Error ? message.message : String(message);
  if (line.textContent !== text) line.textContent = line.title = text;
  line.dataset.kind = kind;
}
