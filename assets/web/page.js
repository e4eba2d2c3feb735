// Loads the program into the page, and gives it the functions that `src/platform/web/host.rs` declares.

import { mendClipboard } from "./clipboard.js";
import start from "./discpark.js";
import { sendErrand } from "./errands.js";
import { download, Files } from "./files.js";
import { leaveBrowsersKeys } from "./keys.js";
import { loadProgram, whatIsLacking } from "./loading.js";

/** @typedef {(kind: "file" | "link" | "warning" | "input", text: string) => void} Listener */

/** The program notes in this file where the user is. All tabs of the site share it. */
const SESSION_FILE = "/discpark/settings.toml";
/** Bevy is not told of these events, though egui takes text from them. */
const TEXT_EVENTS = ["paste", "copy", "cut", "input", "compositionupdate", "compositionend", "keyup"];

/**
 * @param {string} id
 * @returns {HTMLElement}
 */
function element(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/**
 * Shows the cover with the reason why the program cannot go on. The first reason stays, since it causes any others.
 *
 * @param {string} reason
 * @returns {void}
 */
function stop(reason) {
  if (!element("progress").hidden) {
    element("progress").hidden = true;
    element("state").textContent = reason;
    element("cover").hidden = false;
  }
}

/**
 * Names the session as it was last written, together with the link that this tab is at.
 *
 * @param {Files} files
 * @returns {string}
 */
function sessionStamp(files) {
  return `${files.modified(SESSION_FILE)} ${location.hash}`;
}

/**
 * Keeps a file, and notes when it is this tab that has written the session. A session that is written while a link is
 * still being opened does not hold that link, and so is not noted.
 *
 * @param {Files} files
 * @param {string} path
 * @param {Uint8Array<ArrayBuffer>} bytes
 * @returns {void}
 */
function keep(files, path, bytes) {
  files.keep(path, bytes);
  if (path === SESSION_FILE && element("picture").getAttribute("aria-busy") === "false") {
    try {
      sessionStorage.setItem(SESSION_FILE, sessionStamp(files));
    } catch {
      // With no such note, a reload opens the link again.
    }
  }
}

/**
 * @param {Files} files
 * @returns {boolean}
 */
function isOwnSession(files) {
  try {
    return sessionStorage.getItem(SESSION_FILE) === sessionStamp(files);
  } catch {
    return false;
  }
}

/**
 * Returns the link to open at the start. A reload goes on from where the user was instead, if this tab had opened the
 * link and no other has moved on since. A page that is embedded in another always shows what its author chose.
 *
 * @param {Files} files
 * @returns {string | undefined}
 */
function firstLink(files) {
  const [navigation] = /** @type {PerformanceNavigationTiming[]} */ (performance.getEntriesByType("navigation"));
  if (navigation?.type === "reload" && window.top === window && isOwnSession(files)) {
    history.replaceState(null, "", site());
  }
  return location.hash || undefined;
}

/** @returns {string} */
function site() {
  return location.href.split("#")[0];
}

/**
 * Tells the program of all that happens to the page beside its canvas.
 *
 * @param {Files} files
 * @param {Listener} tell
 * @returns {void}
 */
function listen(files, tell) {
  files.listen(
    (path) => tell("file", path),
    (warning) => tell("warning", warning),
  );
  addEventListener("hashchange", () => location.hash && tell("link", location.hash));
  addEventListener("dragover", (event) => event.preventDefault());
  addEventListener("drop", (event) => {
    event.preventDefault();
    void files.open(event.dataTransfer?.files[0]);
  });
  for (const name of TEXT_EVENTS) {
    addEventListener(name, () => tell("input", ""));
  }
}

/**
 * @param {() => void} finish
 * @returns {void}
 */
function whenHidden(finish) {
  addEventListener("pagehide", finish);
  document.addEventListener("visibilitychange", () => document.hidden && finish());
}

/**
 * Changes the words in an element only if they differ, since a screen reader says every change.
 *
 * @param {string} id
 * @param {string} words
 * @returns {void}
 */
function speak(id, words) {
  if (element(id).textContent !== words) {
    element(id).textContent = words;
  }
}

/**
 * @param {string} id
 * @param {string} attribute
 * @param {boolean} isSo
 * @returns {void}
 */
function mark(id, attribute, isSo) {
  if (element(id).getAttribute(attribute) !== String(isSo)) {
    element(id).setAttribute(attribute, String(isSo));
  }
}

/** @returns {void} */
function shown() {
  element("cover").hidden = !element("progress").hidden;
  // An embedded page must not take the keyboard, or scroll its host to itself.
  if (window.top === window) {
    element("window").focus();
  }
}

/**
 * @param {string} cause
 * @returns {void}
 */
function fail(cause) {
  console.error(cause);
  stop(`discpark has stopped. Reload the page to go on with your work. The cause was this: ${cause}`);
}

/** @returns {Promise<void>} */
async function run() {
  const lack = whatIsLacking();
  if (lack) {
    return stop(lack);
  }
  element("state").textContent = "discpark is loading.";
  const showProgress = (/** @type {number} */ share) => element("progress").setAttribute("value", String(share));
  const [program, files] = await Promise.all([loadProgram(showProgress), Files.load()]);
  element("state").textContent = "discpark is starting.";

  mendClipboard();
  leaveBrowsersKeys(element("window"));
  element("window").addEventListener("webglcontextlost", () => fail("The browser took its graphics away."));
  const discparkHost = {
    read: files.read.bind(files),
    keep: keep.bind(null, files),
    remove: files.remove.bind(files),
    paths: files.paths.bind(files),
    modified: files.modified.bind(files),
    choose: files.choose.bind(files),
    download,
    send: sendErrand.bind(null, program),
    isWorker: () => false,
    site,
    link: () => firstLink(files),
    listen: listen.bind(null, files),
    whenHidden,
    speak,
    mark,
    shown,
    fail,
  };
  Object.assign(globalThis, { discparkHost });
  await start({ module_or_path: program });
}

run().catch((/** @type {unknown} */ error) => stop(`discpark could not start. ${String(error)}`));
