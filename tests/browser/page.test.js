// The page as a page: loading, resting, keys, frames, touch, files, and work that takes long.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { inflateSync } from "node:zlib";

import { PNG } from "pngjs";

import { discpark, fragment, PHONE, ROOT, site, toRun, until, Visit } from "./support.js";

const SQUARE = "--space square --ratio 4 --seed 1";

test("a first visit shows the welcome, and a still page draws nothing and has no worker", async (t) => {
  const visit = await Visit.to(t);
  await visit.hears("picture", /Complete: no further disc fits/);
  await visit.rests();
  await until("the end of the workers", () => visit.page.workers().length === 0);
  const draws = await visit.page.evaluate("draws");
  await sleep(3000);
  assert.ok(draws > 0);
  assert.equal(await visit.page.evaluate("draws"), draws);
});

test("a browser that cannot run it is told why", async (t) => {
  for (const [cripple, cause] of [
    [() => (HTMLCanvasElement.prototype.getContext = () => null), /needs WebGL 2/],
    [() => delete globalThis.WebAssembly, /needs WebAssembly/],
  ]) {
    const visit = await Visit.begin(t);
    await visit.page.addInitScript(cripple);
    await visit.page.goto(site);
    await visit.hears("state", cause);
    assert.ok(await visit.page.isVisible("#cover img"));
  }
});

test("the browser keeps its own keys, and the program gets the others", async (t) => {
  const visit = await Visit.to(t, toRun(SQUARE));
  await visit.page.addInitScript(() => addEventListener("keydown", (event) => (globalThis.last = event), true));
  await visit.page.reload();
  await visit.loaded();
  const isTaken = async (key) => {
    await visit.press(key);
    return visit.page.evaluate("last.defaultPrevented");
  };
  for (const key of ["F5", "F11", "F12", "Control+k", "Control+l", "Control+d", "Control+Equal", "Alt+d"]) {
    assert.equal(await isTaken(key), false, key);
  }
  assert.equal(await isTaken("ArrowRight"), true);
  await visit.hears("picture", / 1 disc,/);
});

test("it fills a frame, and runs where nothing may be stored", async (t) => {
  const visit = await Visit.begin(t);
  await visit.page.addInitScript(() => Object.defineProperty(globalThis, "indexedDB", { value: undefined }));
  await visit.page.goto(new URL(`/${encodeURIComponent(toRun(`${SQUARE} --stop-after 5`))}`, site).href);
  visit.frame = visit.page.frames()[1];
  await visit.loaded();
  await visit.hears("picture", / 5 discs,/);
  const { width, height } = await visit.frame.locator("canvas").boundingBox();
  assert.deepEqual([width, height], [800, 500]);
});

test("fingers tap, drag and pinch the picture, which is above the lesson on a phone", async (t) => {
  const lesson = "version = 2\ntitle = 'T'\n[[scene]]\ntext = 'x'\nratio = 2\ncentres = [[0, 0]]";
  const visit = await Visit.to(t, fragment(`lesson = """${lesson}"""`), PHONE);
  await visit.hears("lesson", /scene 1 of 1/);
  await visit.rests();
  const [x, y] = [195, 220];
  await visit.page.touchscreen.tap(x, y);
  await visit.hears("picture", /Selected: disc 1/);

  const screen = await visit.page.context().newCDPSession(visit.page);
  const glide = async (fingersAt) => {
    for (let step = 0; step <= 6; step += 1) {
      const touchPoints = fingersAt(step / 6).map((at, id) => ({ ...at, id }));
      await screen.send("Input.dispatchTouchEvent", { type: step ? "touchMove" : "touchStart", touchPoints });
      await visit.frames();
    }
    await screen.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
    await visit.frames();
  };
  await glide((share) => [{ x: x + 60 * share, y }]);
  await glide((share) => [-1, 1].map((side) => ({ x: x + side * (30 + 60 * share), y })));
  await visit.page.focus("canvas");
  const { view } = await visit.savedParking();
  assert.ok(view.centre[0] < -0.1 && Math.abs(view.zoom - 3) < 0.5, JSON.stringify(view));
});

test("a file is chosen or dropped, and a bad one gets a message", async (t) => {
  const visit = await Visit.to(t, toRun(SQUARE));
  const path = join(ROOT, "tests/data/v1/parking.json");
  const [chooser] = await Promise.all([visit.page.waitForEvent("filechooser"), visit.command("open a parking")]);
  await chooser.setFiles(path);
  const { centres } = JSON.parse(readFileSync(path));
  await visit.hears("picture", /^(?!.* 0 discs)/);
  assert.deepEqual((await visit.savedParking()).centres, centres);

  const drop = async (name, text) => {
    const holding = ([name, text]) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([text], name));
      return transfer;
    };
    await visit.page.dispatchEvent("canvas", "drop", { dataTransfer: await visit.page.evaluateHandle(holding, [name, text]) });
  };
  await drop("nine.json", discpark(`park ${SQUARE} --stop-after 9`));
  await visit.hears("picture", / 9 discs,/);
  await drop("many.json", discpark("park --discs 30000 --seed 1 --stop-after 3"));
  await visit.hears("message", /many.json.*20,000/);
  await drop("<b>.toml", "title = ");
  await visit.hears("message", /<b>.toml: line 1/);
  await visit.hears("picture", / 9 discs,/);
});

test("a picture is exported as a download, from a worker", async (t) => {
  const visit = await Visit.to(t, toRun(`${SQUARE} --stop-after 6`, "--view both"));
  await visit.command("export a picture");
  const { name, bytes } = await visit.download(() => visit.press("Enter"));
  const { width, data } = PNG.sync.read(bytes);
  assert.equal(name, "square-1.png");
  assert.ok(width >= 1000 && new Set(new Uint32Array(data.buffer, data.byteOffset, data.length / 4)).size > 100);
});

test("a reload at once after an edit loses neither the discs nor the settings", async (t) => {
  const visit = await Visit.to(t, toRun(`${SQUARE} --stop-after 0`));
  await visit.press("t", "i");
  await visit.hears("picture", / 1 disc,/);
  await visit.page.reload();
  await visit.loaded();
  await visit.hears("picture", / 1 disc,/);
  await visit.hears("message", /hand-made arrangement is back/);
  assert.ok(PNG.sync.read(await visit.page.screenshot()).data[0] > 200, "the light theme is back");
});

test("a reload opens the link again if another tab has moved on", async (t) => {
  const visit = await Visit.to(t, toRun(`${SQUARE} --stop-after 3`));
  await visit.press("d");
  await visit.hears("picture", / 4 discs,/);
  await visit.rests();
  const page = await visit.page.context().newPage();
  const other = Object.assign(new Visit(), { page, frame: page.mainFrame() });
  await page.goto(site + toRun(`${SQUARE} --stop-after 9`));
  await other.hears("picture", / 9 discs,/);
  await other.rests();
  await page.close({ runBeforeUnload: true });
  await visit.page.reload();
  await visit.loaded();
  await visit.hears("picture", / 3 discs,/);
});

test("the page goes on while a lesson is checked, and a reload meanwhile keeps the link", async (t) => {
  const scenes = "[[scene]]\ntext = 'x'\ndiscs = 19000\nn_coarse = 0\nrun_to = 'end'\n".repeat(200);
  const link = fragment(`lesson = """version = 3\ntitle = 'T'\n${scenes}"""`);
  const visit = await Visit.to(t, link);
  await visit.press("d", "d");
  await visit.hears("picture", / 2 discs,/);
  await visit.page.reload();
  await visit.loaded();
  assert.equal(visit.page.url(), site + link);
});

test("an experiment gives the desktop's counts", async (t) => {
  const visit = await Visit.to(t, toRun(SQUARE));
  const started = visit.page.waitForEvent("worker");
  await visit.command("run the experiment");
  await started;
  await until("the end of the worker", () => visit.page.workers().length === 0);
  const { bytes } = await visit.download(() => visit.command("export data"));
  assert.equal(String(bytes), discpark(`sweep ${SQUARE} --samples 2000`));
  assert.match(String(inflateSync(Buffer.from((await visit.copiedLink()).split("#v1-")[1], "base64url"))), /results = /);
});

test("the page goes on during long work, and cancelling ends the worker", async (t) => {
  const visit = await Visit.to(t, toRun("--space square --discs 19000 --seed 1"));
  await visit.command("run the experiment");
  await visit.press("d", "d");
  await visit.hears("picture", / 2 discs,/);
  assert.equal(visit.page.workers().length, 1);
  await visit.command("cancel the experiment");
  await until("the end of the worker", () => visit.page.workers().length === 0);
  const { bytes } = await visit.download(() => visit.command("export data"));
  assert.match(String(bytes), /finished=0 begun=\d+/);
});

test("a search in a worker brings back a run with the region", async (t) => {
  const visit = await Visit.to(t, toRun("--space projective --ratio 3 --seed 1"));
  await visit.command("find a moebius");
  await visit.hears("picture", /Selected: Möbius band/);
});
