// Serves the built page as the plainest of servers would, and works it in Chromium as a user does.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { extname, join } from "node:path";
import { after, before } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { deflateSync } from "node:zlib";

import { chromium } from "playwright-core";

export const { DISCPARK_SITE: SITE, DISCPARK_PROGRAM: PROGRAM } = process.env;
export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const PHONE = { viewport: { width: 390, height: 740 }, hasTouch: true, isMobile: true };

const TYPES = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml" };
const FLAGS = ["--enable-unsafe-swiftshader", "--disable-background-networking", "--disable-component-update"];
const PATIENCE = 120_000;

export const scratch = mkdtempSync(join(tmpdir(), "discpark-"));
export let site;
let browser, server;

before(async () => {
  // The site is in a folder of the server, as it is on most hosts. Any other path is a page that embeds it.
  server = createServer(({ url }, response) => {
    if (!url.startsWith("/class/")) {
      const frame = `<iframe src="${site}${decodeURIComponent(url.slice(1))}" width="800" height="500" style="border: 0">`;
      return response.setHeader("Content-Type", "text/html").end(`<link rel="icon" href="data:,">${frame}</iframe>`);
    }
    const path = join(SITE, url.slice("/class/".length) || "index.html");
    response.setHeader("Content-Type", TYPES[extname(path)] ?? "application/octet-stream").end(readFileSync(path));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  site = `http://127.0.0.1:${server.address().port}/class/`;
  const executablePath = process.env.CHROMIUM ?? execFileSync("which", ["chromium"], { encoding: "utf8" }).trim();
  browser = await chromium.launch({ executablePath, args: FLAGS });
});

after(async () => {
  await browser?.close();
  server?.close();
  rmSync(scratch, { recursive: true });
});

/** Runs a command of the desktop program, and returns what it prints. */
export function discpark(line, env = {}) {
  const options = { cwd: scratch, encoding: "utf8", maxBuffer: 2 ** 28, env: { ...process.env, ...env } };
  return execFileSync(PROGRAM, line.split(" "), options);
}

/** Makes the fragment of a link from what the manual says of its format, with none of the program's code. */
export function fragment(toml) {
  return `#v1-${deflateSync(toml).toString("base64url")}`;
}

export function toRun(run, view = "") {
  return fragment(`view = "${view}"\n[discs]\nrun = "${run}"`);
}

export async function until(what, isDone) {
  const start = Date.now();
  while (!(await isDone())) {
    assert.ok(Date.now() - start < PATIENCE, `${typeof what === "string" ? what : await what()} never came`);
    await sleep(50);
  }
}

/** Counts the draws, by which a page is known to be at rest. */
function instrument() {
  globalThis.draws = 0;
  for (const name of ["drawElements", "drawElementsInstanced"]) {
    const draw = WebGL2RenderingContext.prototype[name];
    WebGL2RenderingContext.prototype[name] = function (...values) {
      globalThis.draws += 1;
      return draw.apply(this, values);
    };
  }
}

export class Visit {
  /** Opens a browser with nothing stored. The test fails if the page logs an error, or asks another site for anything. */
  static async begin(test, options = {}) {
    const permissions = ["clipboard-read", "clipboard-write"];
    const context = await browser.newContext({ viewport: { width: 960, height: 600 }, permissions, ...options });
    context.setDefaultTimeout(PATIENCE);
    await context.addInitScript(instrument);
    await context.addInitScript(() => (globalThis.realClipboard = navigator.clipboard));
    const [page, faults] = [await context.newPage(), []];
    page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
    page.on("pageerror", (error) => faults.push(error.message));
    context.on("request", (request) => /^(blob:|data:|http:\/\/127.0.0.1:)/.test(request.url()) || faults.push(request.url()));
    test.after(async () => {
      await context.close();
      assert.deepEqual(faults, []);
    });
    return Object.assign(new Visit(), { page, frame: page.mainFrame() });
  }

  static async to(test, link = "", options = {}) {
    const visit = await Visit.begin(test, options);
    await visit.page.goto(site + link);
    await visit.loaded();
    return visit;
  }

  async loaded() {
    const hasEnded = () => document.querySelector("#cover")?.hidden || document.querySelector("#progress")?.hidden;
    await until("the program", () => this.frame.evaluate(hasEnded));
    assert.ok(await this.frame.isHidden("#cover"), await this.frame.textContent("#state"));
  }

  /** Waits until a screen reader is given these words, on the picture, the lesson or as a message. */
  async hears(region, pattern) {
    const words = () => this.frame.textContent(`#${region}`);
    await until(
      async () => `${pattern} in place of "${await words()}"`,
      async () => pattern.test(await words()),
    );
    return words();
  }

  /** Lets the program draw a few frames, since egui takes one click or one change of focus in each. */
  async frames(count = 3) {
    for (let frame = 0; frame < count; frame += 1) {
      await this.frame.evaluate(() => new Promise(requestAnimationFrame));
    }
  }

  async rests() {
    await until("a still page", async () => {
      const before = await this.frame.evaluate("draws");
      await sleep(700);
      return before === (await this.frame.evaluate("draws"));
    });
  }

  async press(...keys) {
    for (const key of keys) {
      await this.page.keyboard.press(key);
      await this.frames();
    }
  }

  /** Runs a command by its words, through the search box. */
  async command(words) {
    await this.press("/");
    await this.page.keyboard.type(words);
    await this.frames();
    await this.press("Enter");
  }

  async download(start) {
    const [download] = await Promise.all([this.page.waitForEvent("download"), start()]);
    return { name: download.suggestedFilename(), bytes: readFileSync(await download.path()) };
  }

  async savedParking() {
    return JSON.parse((await this.download(() => this.command("save the parking"))).bytes);
  }

  async copiedLink() {
    await this.command("copy link");
    await this.hears("message", /link is copied/);
    return this.frame.evaluate("realClipboard.readText()");
  }
}
