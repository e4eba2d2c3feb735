// The program's files. They are held in memory, so that it can read them at once, and are copied to the browser's
// database and to the site's other tabs.

/** @typedef {{ path: string, bytes: Uint8Array<ArrayBuffer>, modified: number }} StoredFile */

const DATABASE = "discpark";
const STORE = "files";
/** The menu of recent files lists this many, and older opened files are dropped. */
const MOST_OPENED = 10;
/** The program refuses a larger file by its size, so no more of it than this is read. */
const MOST_BYTES = 16 * 2 ** 20 + 1;
/** A download's bytes are let go of after this many milliseconds. */
const TIME_TO_DOWNLOAD = 60_000;
const NOT_KEPT = "This browser does not let the page keep your work and settings. Use Save to keep what you make.";

/**
 * @template T
 * @param {IDBRequest<T>} request
 * @returns {Promise<T>}
 */
function outcomeOf(request) {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
}

/**
 * @param {string} name
 * @param {Uint8Array<ArrayBuffer>} bytes
 * @returns {void}
 */
export function download(name, bytes) {
  const href = URL.createObjectURL(new Blob([bytes], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), TIME_TO_DOWNLOAD);
}

export class Files {
  /** @type {Map<string, StoredFile>} */
  #files;
  /** @type {IDBDatabase | undefined} */
  #database;
  #otherTabs = new BroadcastChannel(DATABASE);
  /** @type {(path: string) => void} */
  #onOpened = () => {};
  /** @type {(warning: string) => void} */
  #onWarning = () => {};

  /**
   * @param {StoredFile[]} files
   * @param {IDBDatabase} [database]
   */
  constructor(files, database) {
    this.#files = new Map(files.map((file) => [file.path, file]));
    this.#database = database;
    this.#otherTabs.onmessage = ({ data }) => this.#hold(data.path, data.file);
  }

  /**
   * Reads what the browser has kept. If it keeps nothing for this page, the files last only as long as the page.
   *
   * @returns {Promise<Files>}
   */
  static async load() {
    try {
      const opening = indexedDB.open(DATABASE);
      opening.onupgradeneeded = () => opening.result.createObjectStore(STORE, { keyPath: "path" });
      const database = await outcomeOf(opening);
      return new Files(await outcomeOf(database.transaction(STORE).objectStore(STORE).getAll()), database);
    } catch {
      return new Files([]);
    }
  }

  /** @returns {boolean} */
  get areKept() {
    return this.#database !== undefined;
  }

  /**
   * @param {(path: string) => void} onOpened
   * @param {(warning: string) => void} onWarning
   * @returns {void}
   */
  listen(onOpened, onWarning) {
    this.#onOpened = onOpened;
    this.#onWarning = onWarning;
    if (!this.areKept) {
      this.#warnOnce();
    }
  }

  /**
   * @param {string} path
   * @returns {Uint8Array | undefined}
   */
  read(path) {
    return this.#files.get(path)?.bytes;
  }

  /**
   * @param {string} path
   * @returns {number | undefined}
   */
  modified(path) {
    return this.#files.get(path)?.modified;
  }

  /** @returns {string[]} */
  paths() {
    return [...this.#files.keys()];
  }

  /**
   * @param {string} path
   * @param {Uint8Array<ArrayBuffer>} bytes
   * @returns {void}
   */
  keep(path, bytes) {
    this.#change(path, { path, bytes, modified: Date.now() });
  }

  /**
   * @param {string} path
   * @returns {void}
   */
  remove(path) {
    this.#change(path, undefined);
  }

  /**
   * Shows the browser's dialog, and opens the file that is chosen there.
   *
   * @returns {void}
   */
  choose() {
    const input = Object.assign(document.createElement("input"), { type: "file" });
    input.onchange = () => this.open(input.files?.[0]);
    input.click();
  }

  /**
   * Takes in one of the user's files under its bare name, and has the program open it.
   *
   * @param {File | undefined} file
   * @returns {Promise<void>}
   */
  async open(file) {
    if (!file) {
      return;
    }
    try {
      this.keep(file.name, new Uint8Array(await file.slice(0, MOST_BYTES).arrayBuffer()));
    } catch {
      return this.#onWarning(`The browser cannot read ${file.name}. It may be a folder.`);
    }
    const opened = [...this.#files.values()].filter(({ path }) => !path.startsWith("/"));
    opened.sort((a, b) => b.modified - a.modified);
    opened.slice(MOST_OPENED).forEach(({ path }) => this.remove(path));
    this.#onOpened(file.name);
  }

  /**
   * @param {string} path
   * @param {StoredFile | undefined} file
   * @returns {void}
   */
  #hold(path, file) {
    if (file) {
      this.#files.set(path, file);
    } else {
      this.#files.delete(path);
    }
  }

  /**
   * @param {string} path
   * @param {StoredFile | undefined} file
   * @returns {void}
   */
  #change(path, file) {
    this.#hold(path, file);
    if (!this.#database) {
      return;
    }
    try {
      this.#otherTabs.postMessage({ path, file });
      const transaction = this.#database.transaction(STORE, "readwrite");
      transaction.onabort = () => this.#warnOnce();
      if (file) {
        transaction.objectStore(STORE).put(file);
      } else {
        transaction.objectStore(STORE).delete(path);
      }
      // A page that is closing may not last until the browser would commit by itself.
      transaction.commit();
    } catch {
      this.#warnOnce();
    }
  }

  #hasWarned = false;

  /** @returns {void} */
  #warnOnce() {
    if (!this.#hasWarned) {
      this.#hasWarned = true;
      this.#onWarning(NOT_KEPT);
    }
  }
}
