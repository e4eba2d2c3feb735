// Keeps the browser's own keys from the program, which would swallow every key that reaches its canvas.

const MODIFIERS = ["Control", "Meta", "Alt", "AltGraph", "Shift"];
/** With Ctrl or Cmd, these keys undo, redo, and edit text. A browser has no other use for them in a canvas. */
const EDITING_KEYS = ["z", "y", "a", "backspace", "delete"];

/**
 * @param {KeyboardEvent} event
 * @returns {boolean}
 */
function isBrowsers(event) {
  if (MODIFIERS.includes(event.key)) {
    return false;
  }
  if (/^(F\d+|Browser\w+)$/.test(event.key)) {
    return true;
  }
  // Some layouts need Alt, or Ctrl with Alt, to type a sign.
  if (event.altKey) {
    return /^([a-z0-9]|\w{2,})$/i.test(event.key);
  }
  return (event.ctrlKey || event.metaKey) && !EDITING_KEYS.includes(event.key.toLowerCase());
}

/**
 * Tab goes from control to control inside the canvas, so Esc and then Tab is the way out of it.
 *
 * @param {HTMLElement} canvas
 * @returns {void}
 */
export function leaveBrowsersKeys(canvas) {
  let lastKey = "";
  const divert = (/** @type {KeyboardEvent} */ event) => {
    const isLeaving = event.key === "Tab" && lastKey === "Escape" && window.top !== window;
    lastKey = MODIFIERS.includes(event.key) ? lastKey : event.key;
    if (event.target === canvas && (isBrowsers(event) || isLeaving)) {
      event.stopImmediatePropagation();
    }
  };
  addEventListener("keydown", divert, { capture: true });
}
