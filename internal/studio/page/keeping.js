// Saving without loss, on both pages: the offer of earlier work, files that are in the way, and an input that changes.
import { post } from "./api.js";
import { element, say } from "./dom.js";
/** @import { History } from "./history.js" */

/**
 * @typedef {{from: string, output: string, afresh: string, saved?: string, notes: string[]}} Earlier
 * @typedef {{input: boolean, files: {path: string, changed: boolean, digest: string, aside: string}[] | null}} Question
 * @typedef {{path: string, recipe?: string, kept: string[] | null, warnings: string[] | null}} Saved
 */

/** Whether the page opens on work that is in no file. */
let unsaved = false;

/**
 * Asks in a dialog. Enter takes the last choice, which must lose nothing, and Escape none.
 * @param {string} title @param {(string | HTMLElement)[]} lines @param {Record<string, string>} choices each button's words, by its value
 * @returns {Promise<string>} the value, or ""
 */
function choose(title, lines, choices) {
  const buttons = Object.entries(choices).map(([value, words]) => element("button", { value }, words));
  Object.assign(buttons[buttons.length - 1], { className: "primary", autofocus: true });
  const dialog = element("dialog", { id: "question", "aria-labelledby": "question-title", "aria-describedby": "question-text" },
    element("h2", { id: "question-title" }, title),
    element("div", { id: "question-text" }, ...lines.map((line) => (typeof line === "string" ? element("p", {}, line) : line))),
    element("form", { method: "dialog" }, ...buttons));
  dialog.onkeydown = (event) => {
    if (event.key === "s" && (event.ctrlKey || event.metaKey)) event.preventDefault();
    event.stopPropagation();
  };
  document.body.appendChild(dialog).showModal();
  return new Promise((resolve) => (dialog.onclose = () => {
    dialog.remove();
    resolve(dialog.returnValue);
  }));
}

/** Offers to go on from work that was saved before this start. Call it before the page opens. */
export async function offerEarlier() {
  /** @type {{earlier?: Earlier, unsaved: boolean}} */
  const offer = await post("offer"), { earlier } = offer;
  unsaved = offer.unsaved;
  if (!earlier) return;
  const { from, output, afresh, saved, notes } = earlier, when = saved && new Date(saved).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });
  const anew = afresh === output ? "If you start afresh, Save asks before it replaces that work." : `If you start afresh, that work is left as it is, and Save writes ${afresh}.`;
  const choice = await choose("Go on from your saved work?", [
    `${when ? `You saved ${from} on ${when}` : `There is a recipe in ${from}`}. If you go on, Save writes ${output}.`,
    ...notes.map((note) => element("p", { class: "note" }, note)), anew,
  ], { afresh: "Start afresh", on: "Go on" });
  if (choice === "on") await post("go-on").catch((error) => choose("The saved work cannot be opened", [error.message, anew], { afresh: "Start afresh" }));
}

/**
 * Watches the input, whenever the window comes to the front, and returns the way to save.
 * @template State
 * @param {string} file the input's name
 * @param {History<State>} history
 * @param {(task: () => Promise<void>) => unknown} run does a task in its turn
 * @param {Record<string, string>} [otherwise] a choice named asShown, if the page can save what it shows of a changed input
 * @returns {(route: string) => Promise<boolean>} to be called within a task; it says how that went, and returns whether it saved
 */
export function keeping(file, history, run, otherwise) {
  if (unsaved) history.markUnsaved();

  /** @param {Record<string, string>} others */
  async function askToReread(others) {
    const choice = await choose(`${file} has changed`, ["The page still shows it as it was. Read it again to see your work on the new file, and then save. The steps of Undo are not kept."],
      { ...others, reread: "Read it again" });
    if (choice !== "reread") return choice;
    await post("reread", { state: history.state });
    history.markSaved(); // the server has it, so there is nothing to warn of
    location.reload();
    return choice;
  }

  let seen = "", checking = false;
  addEventListener("focus", async () => {
    if (checking) return;
    checking = true;
    const { changed, digest } = await post("check").catch(() => ({})); // a studio that has stopped is for the next edit to report
    if (changed && digest !== seen) await run(async () => void await askToReread({ later: "Not now" }));
    [seen, checking] = [digest, false];
  });

  /** Returns what to add to the request, or nothing to give up. @param {Question} question */
  async function answer({ input, files }) {
    if (input || !files) return (await askToReread({ cancel: "Cancel", ...otherwise })) === "asShown" ? { asShown: true } : undefined;
    const choice = await choose(files.length > 1 ? "Replace these files?" : "Replace this file?", files.map(({ path, changed, aside }) =>
      `${path} ${changed ? "has changed since the studio saved it" : "is there already, and was not saved from this work"}. Keep both renames it ${aside}.`),
    { cancel: "Cancel", replace: "Replace", keep: "Keep both" });
    return choice === "replace" || choice === "keep" ? { replace: files.map(({ digest }) => digest), keep: choice === "keep" } : undefined;
  }

  return async (route) => {
    say("Saving…");
    for (let request = { state: history.state }; ;) {
      try {
        /** @type {Saved} */
        const { path, recipe, kept, warnings } = await post(route, request);
        history.markSaved();
        const done = `Saved ${path}${recipe ? ` and its recipe, ${recipe}` : ""}.${kept ? ` Kept ${kept.join(" and ")}.` : ""}`;
        say([done, ...(warnings ?? [])].join(" "), warnings?.length ? "warning" : "done");
        return true;
      } catch (error) {
        if (!(error instanceof Error) || !error.cause) throw error;
        const more = await answer(/** @type {Question} */ (error.cause));
        if (!more) break;
        request = { ...request, ...more };
      }
    }
    say("Nothing was saved.", "warning");
    return false;
  };
}
