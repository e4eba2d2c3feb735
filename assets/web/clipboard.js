// Makes copying work where the browser has no clipboard to offer: on a site without HTTPS, and in most frames.

/**
 * Copies by the older way, and if that fails too, shows the text for the user to copy.
 *
 * @param {string} text
 * @returns {void}
 */
function copyByCommand(text) {
  const supply = (/** @type {ClipboardEvent} */ event) => {
    event.stopImmediatePropagation();
    event.preventDefault();
    event.clipboardData?.setData("text/plain", text);
  };
  addEventListener("copy", supply, { capture: true });
  const isCopied = document.execCommand("copy");
  removeEventListener("copy", supply, { capture: true });
  if (!isCopied) {
    prompt("This browser does not let the page copy. Copy the text from here.", text);
  }
}

/** @returns {void} */
export function mendClipboard() {
  /** @type {Clipboard | undefined} */
  const own = navigator.clipboard;
  const writeText = async (/** @type {string} */ text) => {
    await (own?.writeText(text) ?? Promise.reject()).catch(() => copyByCommand(text));
  };
  Object.defineProperty(navigator, "clipboard", { value: { writeText } });
}
