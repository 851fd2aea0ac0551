// The keyboard, a phone, and the report's page inside the site.

import assert from "node:assert/strict";

import { PHONE } from "./user.js";

async function tabTo(user, name) {
  for (let stops = 0; stops < 60 && (await user.focused()) !== name; stops++)
    await user.page.keyboard.press("Tab");
  assert.equal(await user.focused(), name);
}

async function press(user, ...keys) {
  for (const key of keys) {
    await user.page.keyboard.press(key);
    await user.rendered();
  }
}

export default (test) => {
  test("a tree is built and solved by keyboard alone", async (user) => {
    // Tab leaves the text's editor too.
    for (const name of ["File or text", "Tree"]) {
      await tabTo(user, name);
      await press(user, "Enter");
      if (name === "Tree") break;
      await tabTo(user, "How to read it");
      await user.page.focus("#game .segments button");
    }
    await tabTo(user, "Go to the node after b");
    await press(user, "Enter");
    await tabTo(user, "Payoff of Ann");
    await user.page.keyboard.type("3");
    await user.read();
    await tabTo(user, "The node after b");
    await press(user, "ArrowUp");
    assert.deepEqual(
      [await user.focused(), await user.value("Payoff of Ann")],
      ["The node after a", "0"],
    );
    await tabTo(user, "Find");
    await press(user, "Enter");
    await user.finished();
    await tabTo(user, "Download");
    assert.deepEqual((await user.json()).payoffs, ["3", "0"]);
  });

  test(
    "at 390 px nothing sticks out, and a finger hits every control",
    async (user) => {
      const faults = (frame) =>
        frame.evaluate(() => {
          const controls = Array.from(
            document.querySelectorAll("#site :is(button, select, summary, input[type=text])"),
          );
          const small = controls.filter(
            (each) => each.checkVisibility() && each.getBoundingClientRect().height < 36,
          );
          return [
            document.documentElement.scrollWidth - innerWidth > 0,
            small.map((each) => each.outerHTML),
          ];
        });
      for (const [way, question] of [
        ["File or text", "find"],
        ["Table", "classify"],
        ["Tree", "equilibria"],
        ["Example", "compare"],
      ]) {
        await user.click(way);
        await user.read();
        await user.choose("Question", question);
        const page = await user.ask();
        assert.ok(
          await user.page.$eval(
            "#answer",
            (pane) => pane.getBoundingClientRect().top < innerHeight / 2,
          ),
          "the answer is in view",
        );
        assert.deepEqual(
          [await faults(user.page), await faults(page)],
          [
            [false, []],
            [false, []],
          ],
          way,
        );
      }
    },
    { viewport: PHONE },
  );

  test("inside the site, the page's links select an infoset and Back returns to the last", async (user) => {
    await user.example("kuhn");
    const page = await user.ask();
    const shows = (name) =>
      page.waitForFunction(
        (name) => document.querySelector("#infosets").selectedOptions[0].text === name,
        { polling: 20 },
        name,
      );
    for (const [name, shown] of [
      ["Q: bet", "2 · Q: bet"],
      ["K: check bet", "1 · K: check bet"],
    ]) {
      await page.$$eval(
        "#advice a",
        (all, name) => all.find((link) => link.querySelector("bdi").textContent === name).click(),
        name,
      );
      await shows(shown);
    }
    await page.evaluate(() => history.back());
    await shows("2 · Q: bet");
  });

  test("inside the site, Kuhn poker is as wide as a laptop lets it be", async (user) => {
    await user.example("kuhn");
    const hidden = (box) => box.scrollWidth - box.clientWidth;
    assert.equal(await user.page.$eval(".drawing", hidden), 0);
    assert.equal(await (await user.ask()).$eval("#tree", hidden), 0);
  });

  test(
    "on a phone, the tree stays in sight while its form is used",
    async (user) => {
      await user.click("Tree");
      for (const move of ["a", "c", "e"]) {
        await user.click(`Go to the node after ${move}`);
        await user.click("Bob", "#node .segments");
        await user.read();
      }
      const isOnTop = (each) => {
        const { x, y, width, height } = each.getBoundingClientRect();
        return document.elementFromPoint(x + width / 2, y + height / 2) === each;
      };
      for (const part of ["#picture", "#node"]) {
        assert.ok(await user.page.$eval(`${part} [aria-pressed=true]`, isOnTop), part);
      }
    },
    { viewport: PHONE },
  );

  test(
    "in dark mode the forms, the drawing and the answer are light on dark",
    async (user) => {
      const page = await user.ask();
      const isLight = (each, property) => {
        const colour = getComputedStyle(each)[property];
        return colour.match(/\d+/g).every((part) => part > 128);
      };
      const found = [
        await user.page.$eval("#game", isLight, "color"),
        await user.page.$eval("#game", isLight, "backgroundColor"),
        await user.page.$eval("#picture .f-text", isLight, "fill"),
        await page.$eval(".card", isLight, "color"),
        await page.$eval(".card", isLight, "backgroundColor"),
      ];
      assert.deepEqual(found, [true, false, true, true, false]);
    },
    { isDark: true },
  );
};
