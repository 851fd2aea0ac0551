// Reloads, links and downloads.

import assert from "node:assert/strict";
import { deflateRawSync } from "node:zlib";

import { efpce, fixture } from "./command.js";
import { User } from "./user.js";

const linkTo = (server, work) =>
  `${server.url}#game=${deflateRawSync(JSON.stringify(work)).toString("base64url")}`;

const HOSTILE = ["<img src=x onerror=alert(1)>", '"); </script><b>\\', "$(touch x) `y` \u001b[31m"];

async function reload(user) {
  await user.page.reload();
  return user.read();
}

export default (test) => {
  test("the game and the question survive a reload, in each tab its own", async (user, {
    server,
    context,
  }) => {
    const workbook = await user.drop(fixture("inputs/workbook.xlsx"));
    assert.equal(await reload(user), workbook);
    await user.click("Table");
    await user.choose("Question", "Compare");
    // What is half typed is kept too.
    await user.fill("Payoff of Row at go, go", "-1/");
    assert.match(await reload(user), /-1\//);

    const other = await User.in(context);
    await other.open(server.url);
    assert.equal(await other.value("Question"), "compare");
    await other.click("Example");
    await reload(other);
    await user.page.bringToFront();
    await reload(user);
    assert.equal(await user.value("Payoff of Row at go, go"), "-1/");
  });

  test("a link carries the game and the question, solves nothing, and can be undone", async (user, {
    server,
    context,
  }) => {
    await user.click("Table");
    await user.fill("Payoff of Row at go, go", "-5");
    await user.read();
    await user.choose("Question", "Find the best");
    await user.choose("For whom", "Column");
    const link = await user.link();
    await user.ask();
    const device = await user.json();

    const elsewhere = await context.browser().createBrowserContext();
    const reader = await User.in(elsewhere);
    await reader.open(link);
    await reader.read();
    assert.equal(await reader.page.$("#answer, #progress"), null);
    await reader.ask();
    assert.deepEqual(await reader.json(), device);
    await reader.fill("Payoff of Row at go, go", "9");
    await reload(reader);
    assert.equal(await reader.value("Payoff of Row at go, go"), "9");

    // The link is now opened over other work.
    await reader.page.evaluate((link) => (location.href = link), link);
    await reader.until(() => location.hash === "");
    await reader.read();
    assert.equal(await reader.value("Payoff of Row at go, go"), "-5");
    await reader.click("Undo");
    assert.equal(await reader.value("Payoff of Row at go, go"), "9");
    await elsewhere.close();
    assert.deepEqual(
      server.requests.filter((url) => !/^\/efpce\/(site\.(js|css)|solver-\w+\.js)?$/.test(url)),
      [],
    );
  });

  test(
    "a link to a huge game reads it only when asked",
    async (user, { server }) => {
      await user.open(
        linkTo(server, {
          source: "example",
          example: { family: "goofspiel", values: { cards: "7" } },
        }),
      );
      await user.read();
      assert.match(await user.text("#picture .notice"), /takes a while to read/);
      assert.equal(await user.page.$("#answer, #progress"), null);
      assert.match(await user.example("kuhn"), /58 nodes/);
    },
    { isOpen: false },
  );

  test("a damaged link says so, and leaves the work as it was", async (user, { server }) => {
    await user.example("kuhn");
    const tree = { players: ["A"], infosets: [], nodes: [{ kind: "move", infoset: 3 }] };
    const bomb = { source: "file", file: { name: "x", text: " ".repeat(60_000_000) } };
    for (const link of [
      (await user.link()).slice(0, -20),
      `${server.url}#game=%%%`,
      linkTo(server, { source: "tree", tree }),
      linkTo(server, bomb),
    ]) {
      await user.page.evaluate((link) => (location.href = link), link);
      await user.page.waitForSelector("#warnings .notice");
      assert.match(await user.text("#warnings"), /link is damaged/);
      assert.match(await user.read(), /58 nodes/);
      await user.click("Dismiss");
    }
  });

  test(
    "labels from a link stay text",
    async (user, { server }) => {
      const leaves = HOSTILE.map((_, at) => ({ kind: "leaf", payoffs: [String(at)] }));
      const infosets = [{ player: 0, label: HOSTILE[1], actions: HOSTILE }];
      const tree = {
        title: HOSTILE[0],
        players: [HOSTILE[0]],
        infosets,
        nodes: [{ kind: "move", infoset: 0 }, ...leaves],
      };
      const strays = (frame) =>
        frame.$$eval("body :is(img, [onerror], b:empty)", (all) => all.length);
      await user.open(linkTo(server, { source: "tree", tree, question: { whom: 0 } }));
      assert.equal(await user.read(), "1 player, 4 nodes, 1 information set");
      assert.equal(await user.text("#picture h2"), HOSTILE[0]);
      assert.ok((await user.texts("#picture svg text")).includes(HOSTILE[1]));
      for (const question of ["best", "classify", "equilibria", "compare"]) {
        await user.choose("Question", question);
        const page = await user.ask();
        assert.equal(await page.$eval("h1", (heading) => heading.textContent), HOSTILE[0]);
        assert.deepEqual([await strays(user.page), await strays(page)], [0, 0]);
      }

      const file = { name: "-o ../$(touch x)'.nfg", text: 'NFG 1 R "" { "A" } { 1 } 0' };
      await user.page.evaluate(
        (link) => (location.href = link),
        linkTo(server, { source: "file", file }),
      );
      await user.page.waitForSelector(".cm-content");
      await user.ask();
      await user.click("Reproduce");
      assert.equal(
        await user.text("#reproduction pre"),
        "efpce solve '_o ..__(touch x)_.nfg' --backend native",
      );
    },
    { isOpen: false },
  );

  test("the downloads are the command's files", async (user) => {
    const game = "gen:job_market";
    const written = (file, words, files) => {
      const { stdout } = efpce(words, files);
      assert.equal(file.text.trim(), stdout.trim(), file.name);
      return file.name;
    };
    const names = [
      written(await user.download("#picture", "Game for Gambit (.efg)"), ["convert", game, "-"]),
      written(await user.download("#picture", "Game in RON (.ron)"), [
        "convert",
        game,
        "-",
        "--format",
        "ron",
      ]),
      written(await user.download("#picture", "Drawing in SVG (.svg)"), ["draw", game, "-o", "-"]),
    ];
    assert.match(
      (await user.download("#picture", "Drawing in TikZ (.tex)")).text,
      /\\begin\{tikzpicture\}/,
    );

    await user.choose("Question", "Find the best");
    await user.ask();
    const files = [
      await user.download("#answer", "Device"),
      await user.download("#answer", "Proof"),
    ];
    assert.equal(efpce(["verify", game, files[0].name, "--proof", files[1].name], files).status, 0);
    names.push(
      written(
        await user.download("#answer", "Advice on the tree, in SVG"),
        ["draw", game, files[0].name, "-o", "-"],
        files,
      ),
    );
    const tikz = await user.download("#answer", "Advice on the tree, in TikZ");
    assert.match(tikz.text, /\\begin\{tikzpicture\}[^]*prob\./);
    assert.deepEqual(
      [...names, tikz.name],
      ["efg", "ron", "svg", "advice.svg", "advice.tex"].map((end) => `job_market.${end}`),
    );
  });
};
