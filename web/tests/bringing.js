// Examples, files, text and the table; and bad input to each.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";

import { efpce, fixture } from "./command.js";

const KUHN = "2 players, 58 nodes, 12 information sets";
const TWO_BY_TWO = "2 players, 7 nodes, 2 information sets";

export default (test) => {
  test("the examples are the library's, and take parameters", async (user) => {
    const families = efpce(["gen"]).stdout.match(/^\w+/gm);
    assert.deepEqual(
      await user.page.$$eval("[aria-label=Example] option", (all) => all.map(({ value }) => value)),
      families,
    );
    assert.equal(await user.example("kuhn"), KUHN);
    await user.fill("players", "3");
    assert.equal(await user.read(), "3 players, 617 nodes, 48 information sets");

    await user.fill("players", "99");
    assert.match(await user.read(), /2 to 7/);
    assert.deepEqual(
      await user.page.$$eval("[aria-invalid=true]", (all) => all.map((each) => each.ariaLabel)),
      ["players"],
    );
    assert.match(await user.text("#facts"), /617 nodes/);
    assert.ok(await user.page.$eval("#ask", (button) => button.disabled));

    await user.example("auction");
    await user.choose("price", "second");
    await user.read();
    assert.match(await user.text("#picture h2"), /price=second/);
  });

  test("a file is dropped or chosen, however it was saved", async (user) => {
    const kuhn = readFileSync(fixture("generated/kuhn.efg"), "utf8");
    assert.equal(
      await user.drop("windows.efg", Buffer.from(`\ufeff${kuhn.replaceAll("\n", "\r\n")}`)),
      KUHN,
    );
    assert.match(await user.text(".cm-line"), /^EFG 2 R/);
    assert.equal(await user.drop(fixture("inputs/chicken.csv")), TWO_BY_TWO);
    assert.equal(await user.drop("wide.efg", Buffer.from(`\ufeff${kuhn}`, "utf16le")), KUHN);
    assert.equal(await user.drop("packed.efg.gz", gzipSync(kuhn)), KUHN);
    for (const path of [
      "inputs/workbook.xlsx",
      "inputs/workbook.gbt",
      "inputs/sgame.tex",
      "generated/random_ties.ron",
    ].map(fixture)) {
      const { nodes } = JSON.parse(efpce(["info", path, "--json"]).stdout);
      assert.match(await user.drop(path), new RegExp(` ${nodes} nodes`), path);
    }
    await (await user.page.$("#game input[type=file]")).uploadFile(fixture("generated/kuhn.efg"));
    await user.until(() => document.querySelector("#game .name").textContent === "kuhn.efg");
    assert.equal(await user.read(), KUHN);
    assert.match(await user.drop(fixture("inputs/tensor.npy")), /NumPy/);
  });

  test("a pasted matrix asks how it is to be read", async (user) => {
    assert.match(await user.paste("0\t-1\t1\n1\t0\t-1\n-1\t1\t0\n"), /“zero-sum”/);
    await user.click("How to read it");
    await user.choose("One matrix", "zero-sum");
    assert.equal(await user.read(), "2 players, 13 nodes, 2 information sets");
    await user.ask();
    assert.deepEqual(
      (await user.json()).components[0].recommend,
      Array(2).fill([Array(3).fill("1/3")]),
    );

    // Cells from a spreadsheet do not end up in one field of the table.
    await user.click("Table");
    assert.equal(await user.paste("\tl\tr\nu\t1,2\t3,4\nd\t5,6\t7,8", ".cell input"), TWO_BY_TWO);
    assert.equal(await user.text("#game .name"), "pasted.txt");
  });

  test("an error in text is marked at its place, and the last good game stays", async (user) => {
    const text =
      'EFG 2 R "Lone" { "Ann" }\np "🂡" 1 1 "" { "a" "b" } 0\nt "" 1 "" { 1 }\nt "🂡" 2 "" { 2 }';
    assert.equal(await user.paste(text), "1 player, 3 nodes, 1 information set");
    await user.page.click(".cm-content");
    await user.chord("Control", "End");
    for (const key of ["ArrowLeft", "ArrowLeft"]) await user.page.keyboard.press(key);
    await user.page.keyboard.type("/0");
    assert.match(await user.read(), /^pasted\.txt:4:14: /);
    assert.deepEqual(await user.texts(".cm-lintRange-error"), ["2/0"]);
    assert.equal(await user.text("#picture h2"), "Lone");
    assert.match(await user.text("#picture .notice"), /last game that could be read/);

    await user.click("Show");
    await user.page.keyboard.type("77");
    assert.match(await user.read(), /^1 player/);
    assert.ok((await user.texts("#picture svg text")).includes("77"));
    assert.deepEqual(await user.texts(".cm-lintRange-error"), []);
  });

  test("nested RON is read to 50 moves, and refused far beyond", async (user) => {
    const nested = (depth) =>
      `Game(version: 1, players: ["A"], tree: ${'Chance(branches: {"a": (1, '.repeat(depth)}Pay([1])${")})".repeat(depth)})`;
    assert.match(await user.paste(nested(50)), /51 nodes/);
    assert.match(await user.paste(nested(900)), /nested too deeply/);
  });

  test("a table is typed, grown, and mended at the cell at fault", async (user) => {
    await user.click("Table");
    await user.fill("Payoff of Column at go, wait", "1/x");
    assert.match(await user.read(), /1\/x/);
    await user.click("Add a row");
    await user.read();
    await user.click("Show");
    assert.equal(await user.focused(), "Payoff of Column at go, wait");
    await user.fill("Payoff of Column at go, wait", "2");
    await user.fill("Row 3", "bribe");
    for (const column of ["wait", "go"])
      await user.fill(`Payoff of Row at bribe, ${column}`, "8.5");
    await user.fill("Payoff of Column at bribe, go", "1/3");
    assert.equal(await user.read(), "2 players, 10 nodes, 2 information sets");
    // Bribing is strictly dominant, and going is the one best reply to it.
    const page = await user.ask();
    assert.deepEqual((await user.json()).payoffs, ["17/2", "1/3"]);
    assert.ok(await page.$(".matrix"));

    await user.click("Remove column 2");
    assert.equal(await user.read(), "2 players, 7 nodes, 2 information sets");
    await user.click("Undo");
    assert.equal(await user.value("Payoff of Column at bribe, go"), "1/3");
  });

  test("a game moves between the editors whole", async (user) => {
    const edit = async (way) => {
      await user.click("Edit");
      await user.click(way);
    };
    const outcomes = async () => {
      await user.read();
      const file = await user.download("#picture", "Strategic form for Gambit (.nfg)");
      return file.text.split("\n\n").at(-1);
    };
    await user.example("beer_quiche");
    const before = await outcomes();
    await edit("As a tree, by clicking");
    assert.ok(await user.page.$("#node"));
    assert.equal(await outcomes(), before);
    await edit("As text");
    await user.page.waitForSelector(".cm-content");
    assert.equal(await outcomes(), before);

    await user.drop(fixture("games/payoff_order.nfg"));
    const cells = async () => {
      const { text } = await user.download("#picture", "Table for a spreadsheet (.csv)");
      return text.slice(text.indexOf(',,"Col"'));
    };
    const table = await cells();
    assert.match(table, /\(3, 6\)/);
    await edit("As a table");
    await user.read();
    assert.equal(await cells(), table);
  });
};
