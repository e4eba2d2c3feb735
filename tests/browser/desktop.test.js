// The page against the desktop program: the same discs, the same pixels, and each other's links.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, before, test } from "node:test";

import { PNG } from "pngjs";

import { discpark, fragment, PROGRAM, ROOT, scratch, site, toRun, until, Visit } from "./support.js";

/** Two drivers may round a colour differently by this much, and may disagree on this share of the pixels at edges. */
const ROUNDING = 6;
const EDGE_PIXELS = 0.005;
/** The page refuses a run with room for more discs than this. */
const MOST_DISCS = 20_000;

let desktop, xvfb;

before(async () => {
  xvfb = spawn("Xvfb", ["-displayfd", "1", "-screen", "0", "960x600x24", "-nolisten", "tcp", "-noreset"]);
  const [number] = await once(xvfb.stdout, "data");
  desktop = { DISPLAY: `:${String(number).trim()}`, XDG_CONFIG_HOME: scratch, DBUS_SESSION_BUS_ADDRESS: "disabled:" };
});

after(() => xvfb.kill());

function desktopScreenshot(argument) {
  const place = JSON.parse(discpark(`${argument} --paused --window-size 960x600 --screenshot window.png`, desktop));
  return { ...place, image: PNG.sync.read(readFileSync(join(scratch, "window.png"))) };
}

function* pixelsOfPicture({ middle, size }) {
  const [left, top] = [0, 1].map((axis) => Math.ceil(middle[axis] - size[axis] / 2));
  for (let y = top + 1; y < top + size[1] - 1; y += 1) {
    for (let x = left; x < left + size[0] - 1; x += 1) {
      yield [x, y];
    }
  }
}

function colourAt({ data, width }, [x, y]) {
  return [...data.subarray(4 * (y * width + x), 4 * (y * width + x) + 3)];
}

function differ(a, b) {
  return a.some((part, i) => Math.abs(part - b[i]) > ROUNDING);
}

async function show(visit, link) {
  await visit.page.evaluate((hash) => (location.hash = hash), link);
  await visit.frames();
  await visit.rests();
  return PNG.sync.read(await visit.page.screenshot());
}

test("a seed gives the very discs that it gives on the desktop", async (t) => {
  const visit = await Visit.to(t, "", { viewport: { width: 640, height: 400 } });
  const lines = readFileSync(join(ROOT, "tests/data/seeds.txt"), "utf8").split("\n");
  const cases = lines.filter((line) => /^\w/.test(line)).map((line) => line.slice(line.indexOf("--")));
  const fitsPage = (flags) => Number(flags.match(/--discs (\d+)/)?.[1] ?? 0) <= MOST_DISCS;
  for (const flags of cases.filter(fitsPage)) {
    const { centres, radius, radii, times, attempts, n_coarse } = JSON.parse(discpark(`park ${flags}`));
    // A count with a coverage sets the radius too, and a link has only a stop by count.
    const sized = flags.replace(/--discs \d+ --coverage \S+/, `--radius ${radius}`);
    const run = `${sized.replace(/ --(n-coarse|stop-after) \S+/g, "")} --n-coarse ${n_coarse}`;
    await show(visit, toRun(`${run} --stop-after ${centres.length}`));
    const ours = await visit.savedParking();
    assert.deepEqual([ours.centres, ours.radii, ours.times, ours.attempts], [centres, radii, times, attempts], flags);
  }
});

test("a pixel has a disc's colour just where the engine has a disc", async (t) => {
  const run = "--space square --ratio 6 --seed 3 --n-coarse auto --stop-after 14";
  const link = toRun(run, "--hide exclusion-discs,arcs,regions,markers,tile");
  const place = desktopScreenshot(link);
  const visit = await Visit.to(t, link);
  const image = await show(visit, link);

  const { centres, radius } = JSON.parse(discpark(`park ${run}`));
  const wrapped = (length) => length - 2 * Math.round(length / 2);
  const [inside, outside] = [[], []];
  for (const pixel of pixelsOfPicture(place)) {
    const [x, y] = [pixel[0] + 0.5 - place.middle[0], place.middle[1] - pixel[1] - 0.5].map((at) => at / place.scale);
    const nearest = Math.min(...centres.map(([cx, cy]) => Math.hypot(wrapped(x - cx), wrapped(y - cy))));
    const pixelsFromRim = (nearest - radius) * place.scale;
    if (Math.abs(pixelsFromRim) > 2) {
      (pixelsFromRim < 0 ? inside : outside).push(colourAt(image, pixel));
    }
  }
  assert.ok(inside.length > 10_000 && outside.length > 10_000);
  assert.equal(outside.filter((colour) => differ(colour, outside[0])).length, 0);
  assert.equal(inside.filter((colour) => !differ(colour, outside[0])).length, 0);
});

test("every surface and view looks as it does on the desktop", async (t) => {
  const visit = await Visit.to(t, toRun("--seed 1"));
  for (const [space, view] of [
    // At the horizon the copies are smaller than a pixel, and two drivers sample them differently.
    ["octagon", "--view map --zoom 2.5"],
    ["decagon", "--view solid"],
    ["sphere", "--view model"],
    ["sphere", "--view cluster"],
    ["sphere", "--view cluster --see-through"],
    ["projective", "--view both --see-through"],
    ["hexagon", "--view solid --glued 0.5"],
    ["klein-bottle", "--view solid"],
    ["moebius", "--view both"],
    ["box", "--view map --zoom 300"],
  ]) {
    const link = toRun(`--space ${space} --ratio 5 --seed 2 --stop-after 12`, view);
    const [place, image] = [desktopScreenshot(link), await show(visit, link)];
    const pixels = [...pixelsOfPicture(place)];
    const unlike = pixels.filter((pixel) => differ(colourAt(image, pixel), colourAt(place.image, pixel)));
    t.diagnostic(`${space} ${view}: ${unlike.length} of ${pixels.length} pixels differ`);
    assert.ok(unlike.length < EDGE_PIXELS * pixels.length, `${space} ${view}`);
  }
});

test("a link with a hand-placed disc goes from the desktop to the page and back", async (t) => {
  const env = { ...process.env, ...desktop, XDG_CONFIG_HOME: join(scratch, "linking") };
  mkdirSync(join(env.XDG_CONFIG_HOME, "discpark"), { recursive: true });
  writeFileSync(join(env.XDG_CONFIG_HOME, "discpark/settings.toml"), `site = "${site}"`);
  const linkFromDesktop = async (words, keys, old) => {
    const window = spawn(PROGRAM, [...words, "--paused", "--window-size", "960x600"], { env });
    t.after(() => window.kill("SIGKILL"));
    const act = (line) => execFileSync("xdotool", line.split(" "), { env });
    act(`search --sync --onlyvisible --name ^discpark$ windowfocus --sync sleep 3 key --delay 300 ${keys}`);
    let link;
    await until("the link", () => {
      link = String(execFileSync("sh", ["-c", "xclip -selection clipboard -o 2>/dev/null || true"], { env }));
      return link.startsWith(site) && link !== old;
    });
    window.kill("SIGKILL");
    await once(window, "exit");
    return link;
  };
  const contentOf = async (link) => {
    const { centres, stages, view } = await (await Visit.to(t, link.slice(site.length))).savedParking();
    return { centres, stages, view };
  };

  const there = await linkFromDesktop("--space octagon --ratio 5 --view both --zoom 2".split(" "), "i d d shift+c");
  const visit = await Visit.to(t, there.slice(site.length));
  await visit.hears("picture", /3 discs,.*Selected: disc 1/);
  await visit.press("d");
  const { centres, stages, view } = await visit.savedParking();
  assert.deepEqual([centres[0], stages.length, stages[0], view.panes, view.zoom], [[0, 0, 1], 4, "given", "both", 2]);
  const back = await linkFromDesktop([await visit.copiedLink()], "shift+c", there);
  assert.deepEqual(await contentOf(back), { centres, stages, view });
});

test("a worker finds the most and the fewest discs", async (t) => {
  const visit = await Visit.to(t, toRun("--size-ratio 1 --seed 1"), { viewport: { width: 640, height: 400 } });
  await visit.command("most");
  await visit.hears("picture", /\b12 discs/);
  await visit.command("fewest");
  await visit.hears("picture", /\b6 discs/);
  await visit.rests();
});

test("a link that is cut gets a message, and markup in a lesson stays text", async (t) => {
  const markup = "<img src=x onerror=alert(1)>";
  const link = fragment(`lesson = """version = 2\ntitle = '${markup}'\n[[scene]]\ntext = '${markup}'"""`);
  const visit = await Visit.to(t, link.slice(0, -9));
  await visit.hears("message", /cut short/);
  await visit.page.evaluate((hash) => (location.hash = hash), link);
  assert.ok((await visit.hears("lesson", /scene 1 of 1/)).startsWith(markup));
  assert.equal(await visit.page.locator("#lesson *").count(), 0);

  await visit.page.reload();
  await visit.loaded();
  await visit.hears("lesson", /onerror.*scene 1 of 1/);
});
