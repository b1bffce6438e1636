// What leaves the page and what enters it: the output, the recipe, the command and the CSV.
import { post } from "../api.js";
import { byId, element, onKeys, say } from "../dom.js";
import { keeping } from "../keeping.js";
import { copyCommand } from "../shell.js";
/** @import { Store } from "./store.js" */

/** @param {Store} store */
export function fileTools(store) {
  const { session, history } = store, picker = byId("recipe-file", HTMLInputElement), command = byId("command", HTMLElement);

  /** @param {string} id @param {() => Promise<unknown>} task @param {string} [title] */
  function tool(id, task, title) {
    const button = byId(id, HTMLButtonElement);
    button.title = title ?? button.title;
    button.onclick = () => store.run(task);
    return button;
  }

  const save = keeping(session.file, history, (task) => store.run(task));
  const saveButton = tool("save", () => save("save"), `Write ${session.output} and its recipe, ${session.recipeOut} (Ctrl+S)`);
  tool("save-recipe", () => save("save-recipe"), `Write only ${session.recipeOut}`);
  onKeys(document, {
    "Ctrl+s"() {
      saveButton.focus(); // a field that is being typed in takes effect first
      saveButton.click();
    },
  });

  tool("copy", async () => {
    const { command, needsRecipe } = store.preview;
    await copyCommand(command);
    if (needsRecipe && !(await save("save-recipe"))) return say(`Copied the command, but it reads ${session.recipeOut}, which was not saved.`, "warning");
    say(needsRecipe ? `Copied the command, and saved ${session.recipeOut}, which it reads.` : "Copied the command.", "done");
  });

  tool("export", async () => {
    const { csv } = await store.ask("tracks"), name = `${session.file.replace(/\.[^.]*$/, "")}-keys.csv`;
    const link = element("a", { href: URL.createObjectURL(new Blob([csv], { type: "text/csv" })), download: name });
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
    say(`Downloaded ${name}, for taper fit.`, "done");
  });

  byId("load-recipe", HTMLButtonElement).onclick = () => picker.click();
  picker.onchange = () => {
    const file = picker.files?.[0];
    if (!file) return;
    store.run(async () => {
      const data = btoa(Array.from(new Uint8Array(await file.arrayBuffer()), (byte) => String.fromCharCode(byte)).join(""));
      picker.value = ""; // so that the same file can be loaded again
      await store.show(await post("load-recipe", { data }).catch((error) => Promise.reject(new Error(`${file.name}: ${error.message}`))));
      history.commit(store.state);
      say(`Loaded ${file.name}`, "done");
    });
  };

  store.watch(() => (command.textContent = command.title = store.preview.command));
}
