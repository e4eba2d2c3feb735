// Every built-in lesson runs to its end in the page, with each question revealed and each try performed.

import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join, parse } from "node:path";
import { test } from "node:test";

import { fragment, ROOT, until, Visit } from "./support.js";

const LESSONS = join(ROOT, "assets/lessons");
/** Software takes long over each pixel, and this is the least window that has a lesson beside its picture. */
const SMALL = { viewport: { width: 640, height: 400 } };

test("every lesson runs to its end", async (t) => {
  const visit = await Visit.to(t, "", SMALL);
  const isPerforming = async () => (await visit.page.getAttribute("#lesson", "aria-busy")) === "true";
  const complaints = [];
  await visit.page.exposeFunction("complain", (words) => complaints.push(words));
  await visit.page.evaluate(() => {
    const message = document.querySelector("#message");
    const look = () => message.ariaInvalid === "true" && globalThis.complain(message.textContent);
    new MutationObserver(look).observe(message, { childList: true, attributes: true });
  });

  for (const file of readdirSync(LESSONS)) {
    await t.test(file, async () => {
      const [head, ...scenes] = readFileSync(join(LESSONS, file), "utf8").split("[[scene]]");
      const [, title] = head.match(/title = "([\w ]*)/);
      await visit.page.evaluate((hash) => (location.hash = hash), fragment(`built_in = "${parse(file).name}"`));
      for (const [index, scene] of scenes.entries()) {
        await visit.hears("lesson", new RegExp(`^${title}.*, scene ${index + 1} of ${scenes.length}\\.`));
        if (/^ask =/m.test(scene)) {
          await visit.press("PageDown");
        }
        if (/^show_me =/m.test(scene)) {
          // A try that glues takes a click for each pair of edges, and is performed from the last.
          do {
            await visit.press("PageDown");
          } while (/^show_me = \["glue"/m.test(scene) && !(await isPerforming()));
          await until("the end of the try", async () => !(await isPerforming()));
        }
        assert.deepEqual(complaints.splice(0), [], `scene ${index + 1}`);
        if (index + 1 < scenes.length) {
          await visit.press("PageDown");
        }
      }
    });
  }
});
