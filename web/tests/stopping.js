// Stop, crashes, and a solver that is late.

import assert from "node:assert/strict";
import { mkdirSync, mkdtempSync, readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";

import { unzipSync } from "fflate";

import { SITE } from "./browsers.js";
import { efpce } from "./command.js";

const progress = (user, pattern) =>
  user.until(
    (source) => new RegExp(source).test(document.querySelector("#progress")?.textContent),
    pattern.source,
  );

/** Starts a search for the best mediator that would outlast the test, and stops it once it has a device. */
async function stopLongSearch(user) {
  await user.example("sheriff", { rounds: 3 });
  await user.choose("Question", "Find the best");
  await user.choose("For whom", "Smuggler");
  await user.click("More");
  await user.fill("Time limit", "3600");
  await user.start();
  await progress(user, /, value /);
  await user.click("Stop");
  assert.equal(await user.finished(), null);
  assert.match(await user.text("#answer .title"), /^Stopped after/);
  assert.match((await user.texts("#answer > p")).join(), /Interrupted.*the best so far/);
  assert.ok(await (await user.answer()).$("#objective"));
}

/** Lets every WebAssembly module have at most 32 MB. Its section 5 declares one memory without a limit. */
function limitMemory() {
  const { compile } = WebAssembly;
  WebAssembly.compile = (buffer) => {
    const bytes = new Uint8Array(buffer);
    for (let at = 8; ;) {
      let [size, start] = [0, at + 1];
      do size |= (bytes[start] & 127) << (7 * (start - at - 1));
      while (bytes[start++] & 128);
      if (bytes[at] === 5) {
        const section = [5, size + 2, 1, 1, ...bytes.subarray(start + 2, start + size), 0x80, 0x04];
        return new Blob([
          bytes.subarray(0, at),
          new Uint8Array(section),
          bytes.subarray(start + size),
        ])
          .arrayBuffer()
          .then(compile);
      }
      at = start + size;
    }
  };
}

export default (test) => {
  test("Stop keeps the best answer so far, on a host without special headers", async (user) => {
    assert.equal(await user.page.evaluate(() => crossOriginIsolated), false);
    await stopLongSearch(user);
    const device = await user.download("#answer", "Device");
    assert.equal(efpce(["verify", "gen:sheriff,rounds=3", device.name], [device]).status, 0);
  });

  test(
    "Stop does the same from the unpacked zip, with no server",
    async (user) => {
      const [dist, folder] = [join(SITE, "../dist"), mkdtempSync(join(tmpdir(), "efpce-"))];
      const files = unzipSync(
        readFileSync(
          join(
            dist,
            readdirSync(dist).findLast((name) => name.endsWith("-web.zip")),
          ),
        ),
      );
      try {
        for (const [name, bytes] of Object.entries(files).filter(([name]) => !name.endsWith("/"))) {
          mkdirSync(dirname(join(folder, name)), { recursive: true });
          writeFileSync(join(folder, name), bytes);
        }
        await user.open(
          pathToFileURL(
            join(
              folder,
              Object.keys(files).find((name) => name.endsWith("index.html")),
            ),
          ).href,
        );
        await stopLongSearch(user);
      } finally {
        rmSync(folder, { recursive: true });
      }
    },
    { isOpen: false },
  );

  test("Stop before any answer says so, and the next question is answered", async (user) => {
    await user.example("liars_dice", { sides: 6 });
    await user.start();
    await progress(user, /s: (?!loading|generating)/);
    await user.click("Stop");
    assert.match(await user.finished(), /^(Interrupted|Stopped)/);
    await user.example("figure1");
    assert.ok(await (await user.ask()).$("#guarantee"));
  });

  test(
    "a lack of memory gives a message, and loses nothing",
    async (user, { server }) => {
      await user.page.evaluateOnNewDocument(limitMemory);
      await user.open(server.url);
      await user.ask();
      assert.match(await user.example("leduc", { players: 3 }), /does not fit in memory/);
      // This one is read, and the solver then crashes.
      assert.match(await user.example("liars_dice", { sides: 5 }), /51,181 nodes/);
      await user.start();
      assert.match(await user.finished(), /ran out of memory/);
      assert.equal(await user.value("sides"), "5");
      await user.click("Answer", "#views");
      assert.deepEqual((await user.json()).payoffs, ["0", "6"]);
      await user.example("kuhn");
      await user.ask();
      assert.deepEqual((await user.json()).payoffs, ["-1/18", "1/18"]);
    },
    { isOpen: false },
  );

  test(
    "the site is used before the solver has loaded",
    async (user, { server }) => {
      let release;
      server.gate = new Promise((done) => (release = done));
      await user.open(server.url);
      assert.ok((await user.texts("#picture svg text")).length > 10);
      await user.click("Tree");
      await user.click("Go to the node after b");
      await user.fill("Payoff of Ann", "5");
      await user.start();
      await user.click("Stop");
      await user.click("Give up");
      assert.match(await user.finished(), /^Stopped/);
      await user.start();
      assert.match(await user.text("#progress"), /loading the solver/);
      release(true);
      await user.finished();
      assert.deepEqual((await user.json()).payoffs, ["5", "0"]);
    },
    { isOpen: false },
  );

  test(
    "a solver that did not arrive is named, and fetched again",
    async (user, { server }) => {
      server.gate = false;
      await user.open(server.url);
      assert.match(await user.read(), /could not be loaded/);
      server.gate = true;
      assert.match(await user.example("kuhn"), /58 nodes/);
    },
    { isOpen: false },
  );
};
