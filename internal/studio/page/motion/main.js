// Starts the page for timing, and joins its panels to the store and the transport.
import { byId, say } from "../dom.js";
import { offerEarlier } from "../keeping.js";
import { shell } from "../shell.js";
import { Transport } from "../transport.js";
import { fileTools } from "./files.js";
import { lineTest } from "./line-test.js";
import { moreTools } from "./more.js";
import { choices, lengthPanel } from "./settings.js";
import { spanTools } from "./span-tools.js";
import { speedPanel } from "./speed-panel.js";
import { Store } from "./store.js";
import { lockTake } from "./take.js";
import { timePanel } from "./time-panel.js";

/** @param {Store} store */
function start(store) {
  shell(store.session.file, store.history, (step) => store.travel(step));

  /** @type {(() => void)[]} */
  const followers = [];
  const transport = new Transport(byId("transport", HTMLElement), () => followers.forEach((follow) => follow()));
  store.watch(() => transport.setLength(store.preview.source.length, store.preview.fps));
  followers.push(lineTest(store, transport), speedPanel(store, transport), timePanel(store, transport));
  choices(store);
  lengthPanel(store, transport);
  moreTools(store, transport);
  spanTools(store);
  fileTools(store);
  lockTake(store);
  byId("main", HTMLElement).ariaBusy = "false";
}

offerEarlier().then(Store.open).then(start).catch(say);
