// On every fixture, the site says what the command says.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";

import { efpce, fixture } from "./command.js";

const INDEX = readFileSync(fixture("index.tsv"), "utf8")
  .trim()
  .split("\n")
  .slice(1)
  .map((line) => line.split("\t"));

export default (test) => {
  test("on the fixtures, the site's JSON is the command's, and so are its refusals", async (user) => {
    assert.ok(INDEX.length > 30);
    for (const [path, , , expected] of INDEX) {
      const [read, native] = [
        await user.drop(fixture(path)),
        efpce(["solve", fixture(path), "--backend", "native", "--json"]),
      ];
      if (expected.startsWith("refuse")) {
        assert.ok(native.stderr.includes(read.replace(/\.$/, "")), `${read}\n${native.stderr}`);
        continue;
      }
      await user.start();
      assert.equal(await user.finished(), null, path);
      assert.equal(
        (await user.download("#answer", "Device")).text.trim(),
        native.stdout.trim(),
        path,
      );
    }
  });

  // Its verdict rests on fingerprints, at points that the browser's `crypto` draws.
  test("Leduc poker has the command's device", async (user) => {
    await user.example("leduc");
    await user.ask();
    const native = efpce(["solve", "gen:leduc", "--backend", "native", "--json"]);
    assert.deepEqual(await user.json(), JSON.parse(native.stdout));
  });
};
