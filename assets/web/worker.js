// Starts the program once more, to do one errand and report on it.

import start from "./discpark.js";

/**
 * @param {string} kind
 * @param {string} text
 * @param {Uint8Array} [bytes]
 * @returns {void}
 */
function report(kind, text, bytes) {
  postMessage({ kind, text, bytes });
}

/**
 * @param {MessageEvent<{ program: WebAssembly.Module, entry: number, errand: string }>} message
 * @returns {void}
 */
function serve({ data: { program, entry, errand } }) {
  const fail = (/** @type {unknown} */ cause) => report("failure", String(cause));
  const discparkHost = {
    isWorker: () => true,
    enter: (/** @type {WebAssembly.Table} */ functions) => functions.get(entry)(),
    errand: () => errand,
    report,
    download: report.bind(null, "download"),
    fail,
  };
  Object.assign(globalThis, { discparkHost });
  start({ module_or_path: program }).catch(fail);
}

addEventListener("message", serve);
