// Finds out whether the browser can run the program, and downloads it.

import { PROGRAM_BYTES } from "./built.js";

/** The file is packed by gzip. It does not end in `.gz`, since some servers would have the browser unpack that. */
const PROGRAM_FILE = new URL("discpark.bin", import.meta.url);
const NEWER_BROWSER = "A current Chrome, Edge, Firefox or Safari has it.";

/**
 * Says why this browser cannot run the program, if it cannot.
 *
 * @returns {string | undefined}
 */
export function whatIsLacking() {
  if (typeof WebAssembly === "undefined") {
    return `discpark needs WebAssembly, which this browser lacks or has switched off. ${NEWER_BROWSER}`;
  }
  if (typeof DecompressionStream === "undefined") {
    return `discpark needs a way to unpack its download, which this browser is too old for. ${NEWER_BROWSER}`;
  }
  const graphics = document.createElement("canvas").getContext("webgl2");
  if (!graphics) {
    return `discpark needs WebGL 2, which this browser lacks. ${NEWER_BROWSER} Its graphics acceleration must be on.`;
  }
  graphics.getExtension("WEBGL_lose_context")?.loseContext();
  return undefined;
}

/**
 * Downloads and compiles the program. It is packed beforehand, since a plain web server would send it as it is.
 *
 * @param {(share: number) => void} showProgress
 * @returns {Promise<WebAssembly.Module>}
 */
export async function loadProgram(showProgress) {
  const response = await fetch(PROGRAM_FILE);
  if (!response.ok || !response.body) {
    throw new Error(`The server answered ${response.status} for ${PROGRAM_FILE}.`);
  }
  let received = 0;
  /** @type {TransformStream<Uint8Array<ArrayBuffer>, Uint8Array<ArrayBuffer>>} */
  const counter = new TransformStream({
    transform(chunk, stream) {
      received += chunk.length;
      showProgress(received / PROGRAM_BYTES);
      stream.enqueue(chunk);
    },
  });
  const program = response.body.pipeThrough(counter).pipeThrough(new DecompressionStream("gzip"));
  return WebAssembly.compileStreaming(new Response(program, { headers: { "Content-Type": "application/wasm" } }));
}
