// Runs each piece of long work in a web worker of its own, which can be stopped at any moment.

import { download } from "./files.js";

/** The program is asked this often, in milliseconds, whether it still wants a worker that says nothing. */
const TICK = 100;

/**
 * Starts a worker, and passes its messages to `listener` until that returns false.
 *
 * @param {WebAssembly.Module} program
 * @param {number} entry The number of the program's function that does the errand.
 * @param {string} errand
 * @param {(kind: string, text: string) => boolean} listener
 * @returns {void}
 */
export function sendErrand(program, entry, errand, listener) {
  const worker = new Worker(new URL("worker.js", import.meta.url), { type: "module" });
  const ticks = setInterval(() => tell("tick", ""), TICK);

  /**
   * @param {string} kind
   * @param {string} text
   * @returns {boolean}
   */
  function tell(kind, text) {
    const isWanted = listener(kind, text);
    if (!isWanted) {
      clearInterval(ticks);
      worker.onmessage = null;
      worker.terminate();
    }
    return isWanted;
  }

  worker.onerror = (event) => tell("failure", event.message ?? "its worker could not be loaded");
  worker.onmessage = ({ data: { kind, text, bytes } }) => {
    if (tell(kind, text) && kind === "download") {
      download(text, bytes);
    }
  };
  worker.postMessage({ program, entry, errand });
}
