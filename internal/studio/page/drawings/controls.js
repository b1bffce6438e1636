// The toolbars: what to look at, the skeletons' curves, and what leaves the page.
import { byId, onKeys, say } from "../dom.js";
import { keeping } from "../keeping.js";
import { copyCommand } from "../shell.js";
/** @import { Store } from "./store.js" */

/** @param {Store} store */
export function lookTools(store) {
  const { look } = store, every = byId("every", HTMLInputElement);
  for (const [name, key] of /** @type {const} */ ([["overlay", "n"], ["skeletons", "b"], ["camera", "c"]])) {
    const button = byId(name, HTMLButtonElement);
    onKeys(document, { [key]: () => button.hidden || button.click() });
    button.onclick = () => {
      look[name] = !look[name];
      store.refresh();
    };
    store.watch(() => {
      if (name === "camera") {
        button.hidden = !store.view.framed;
        look.camera &&= !button.hidden;
      } else button.disabled = look.camera;
      button.ariaPressed = String(look[name]);
    });
  }

  const mostAtFirst = 20;
  every.valueAsNumber = look.every = Math.ceil((store.view.last - store.view.first + 1) / mostAtFirst);
  every.oninput = () => {
    if (!every.value || !every.validity.valid) return;
    look.every = Math.min(every.valueAsNumber, 1e6);
    store.refresh();
  };
  every.onchange = () => (every.valueAsNumber = look.every);
  store.watch(() => (every.disabled = !look.overlay || look.camera));
}

/** @param {Store} store */
export function curveTools(store) {
  const { history } = store, rigid = byId("rigid", HTMLInputElement), interp = byId("interp", HTMLSelectElement);
  function showState() {
    rigid.checked = history.state.rigid;
    interp.value = history.state.interp;
    rigid.disabled = interp.disabled = store.view.poses.length === 0;
  }
  rigid.onchange = interp.onchange = () => {
    const curves = { rigid: rigid.checked, interp: interp.value };
    store.run(async () => {
      await store.show({ ...history.state, ...curves }).finally(showState);
      history.commit();
      say("");
    });
  };
  store.watch(showState);
}

/** @param {Store} store */
export function fileTools(store) {
  const { session, history } = store, button = byId("save", HTMLButtonElement), command = byId("command", HTMLElement);
  let written = session.state.edits.length > 0; // by this page, before it was reloaded
  const write = keeping(session.file, history, (task) => store.run(task), { asShown: "Save what is shown" });
  const save = (button.onclick = () => store.run(async () => (written = (await write("save")) || written)));
  button.title = `Write ${session.output} (Ctrl+S)`;
  onKeys(document, { "Ctrl+s": save });

  byId("copy", HTMLButtonElement).onclick = () => store.run(async () => {
    await copyCommand(store.view.command);
    if (written && !history.dirty) say("Copied the command.", "done");
    else say(`Copied the command. Save before you run it, since it reads ${session.output}.`, "warning");
  });
  store.watch(() => (command.textContent = command.title = store.view.command));
}
