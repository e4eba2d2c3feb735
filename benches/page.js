// Times the built page in Chromium: its download, its first picture, a parking of about 20,000 discs, and its frames.
//
//     scripts/web && npm ci --prefix tests/browser && DISCPARK_SITE=target/site node benches/page.js

import { test } from "node:test";

import { site, toRun, until, Visit } from "../tests/browser/support.js";

const VIEWPORT = { width: 1280, height: 720 };
const RUN = "--space square --discs 19500 --seed 1";
/** The picture is dragged for this many frames, by this many pixels in each. */
const DRAG_FRAMES = 60;
const DRAG_STEP = 3;

const secondsSince = (start) => ((performance.now() - start) / 1000).toFixed(1);

/** Notes when each frame that draws something begins. */
function noteFrames() {
  globalThis.frameStarts = [];
  let draws = 0;
  const look = (now) => {
    if (globalThis.draws !== draws) globalThis.frameStarts.push(now);
    draws = globalThis.draws;
    requestAnimationFrame(look);
  };
  requestAnimationFrame(look);
}

/** Does something, and describes the frames that were drawn meanwhile. */
async function framesDuring(visit, act) {
  await visit.page.evaluate("frameStarts.length = 0");
  await act();
  const starts = await visit.page.evaluate("frameStarts");
  const lengths = starts.slice(1).map((start, frame) => start - starts[frame]);
  lengths.sort((a, b) => a - b);
  const [median, longest] = [lengths[lengths.length >> 1], lengths.at(-1)].map(Math.round);
  return `median frame ${median} ms, longest ${longest} ms, of ${lengths.length}`;
}

async function drag(visit) {
  const [x, y] = [VIEWPORT.width / 2, VIEWPORT.height / 2];
  await visit.page.mouse.move(x, y);
  await visit.page.mouse.down();
  for (let frame = 1; frame <= DRAG_FRAMES; frame += 1) {
    await visit.page.mouse.move(x + DRAG_STEP * frame, y);
  }
  await visit.page.mouse.up();
}

test("a first visit", async (t) => {
  const visit = await Visit.begin(t, { viewport: VIEWPORT });
  const sizes = [];
  visit.page.on("requestfinished", (request) => sizes.push(request.sizes()));
  const start = performance.now();
  await visit.page.goto(site);
  await until("the first picture", () => visit.page.evaluate("draws > 0 && document.querySelector('#cover').hidden"));
  const seconds = secondsSince(start);
  const bytes = (await Promise.all(sizes)).reduce((sum, size) => sum + size.responseBodySize, 0);
  console.log(`download ${(bytes / 1e6).toFixed(2)} MB, first picture after ${seconds} s`);
});

for (const method of ["auto", "10000"]) {
  test(`a parking with n_coarse ${method}`, async (t) => {
    const visit = await Visit.to(t, toRun(`${RUN} --n-coarse ${method}`), { viewport: VIEWPORT });
    await visit.page.evaluate(noteFrames);
    await visit.rests();
    let outcome;
    const finishing = await framesDuring(visit, async () => {
      const start = performance.now();
      await visit.page.keyboard.press("f");
      const words = await visit.hears("picture", /Complete/);
      outcome = `${words.match(/[\d,]+ discs/)[0]} in ${secondsSince(start)} s`;
    });
    console.log(`n_coarse ${method}: ${outcome}; ${finishing}`);
    await visit.rests();
    console.log(`  dragging the map: ${await framesDuring(visit, () => drag(visit))}`);
  });
}
