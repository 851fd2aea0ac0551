// Each question, with the command and the Python call that the site gives for it.

import assert from "node:assert/strict";

import { efpce, python, shell } from "./command.js";
import { rows } from "./user.js";

/** Runs what the site says reproduces its answer, on the files that it offers. Each must give `json`. */
async function reproduce(user, json) {
  if (!(await user.page.$("#reproduction"))) await user.click("Reproduce");
  const files = [];
  for (const name of await user.texts("#reproduction .row button"))
    files.push(await user.saved(name, "#reproduction"));
  const [command, call] = await user.texts("#reproduction pre");
  const asJson = call.includes("efpce.solve(") ? "answer.dumps()" : 'answer.dumps("json")';
  for (const { stdout, stderr } of [
    shell(`${command} --json`, files),
    python(call.replace("(answer)", `(${asJson})`), files),
  ]) {
    assert.ok(stdout, stderr);
    assert.deepEqual(JSON.parse(stdout), json);
  }
  return command;
}

export default (test) => {
  test("a credible mediator makes no empty threat, and its page is the report's", async (user) => {
    await user.example("empty_threat");
    const page = await user.ask();
    assert.equal(await page.$eval("#guarantee strong", (word) => word.textContent), "perfect");
    assert.equal(
      await reproduce(user, await user.json()),
      "efpce solve gen:empty_threat --backend native",
    );
    const report = efpce(["report", "gen:empty_threat", "--backend", "native", "-o", "-"]).stdout;
    assert.equal((await user.download("#answer", "Page")).text, report);
  });

  // The values are those of von Stengel and Forges (2008), and of the traffic light in Chicken.
  test("the best mediator is found for a player, for weights, and under a constraint", async (user) => {
    await user.choose("Question", "Find the best");
    await user.choose("For whom", "Professor");
    assert.deepEqual(await rows(await user.ask(), "#guarantee"), [
      "1 Student|7/2",
      "2 Professor|13/2",
    ]);
    assert.match(await reproduce(user, await user.json()), /--maximize Professor /);

    await user.click("Table");
    await user.fill("Player of the rows", "Ann O'Hara");
    await user.read();
    await user.choose("For whom", "Ann");
    await user.choose("Among", "efce");
    await user.click("More");
    await user.fill("Least payoff of Column", "4");
    await user.ask();
    assert.equal((await user.json()).payoffs[0], "77/13");
    await reproduce(user, await user.json());

    await user.choose("For whom", "a weighted sum");
    await user.fill("Weights", "-1, -1");
    await user.choose("Best or worst", "the worst");
    await user.ask();
    assert.deepEqual((await user.json()).payoffs, ["21/4", "21/4"]);
    await reproduce(user, await user.json());

    await user.choose("For whom", "whoever is worst off");
    await user.ask();
    assert.deepEqual((await user.json()).payoffs, ["21/4", "21/4"]);
    await reproduce(user, await user.json());

    await user.fill("Least payoff of Column", "8");
    await user.start();
    await user.finished();
    assert.match(await user.text("#answer .text"), /^Proved impossible/);
    const files = [
      await user.saved("table.ron", "#reproduction"),
      await user.download("#answer", "Proof"),
    ];
    assert.equal(
      efpce(["verify", "table.ron", "--proof", "table.solve.proof.json"], files).status,
      0,
    );
  });

  // The prosecutor's value is twice the prior (Kamenica and Gentzkow 2011).
  test("a mediator can be informed, where the game has a state", async (user) => {
    const informed = "Informed: sees what chance draws first";
    await user.example("persuasion", { prior: 20 });
    await user.choose("Question", "Find the best");
    await user.choose("For whom", "Prosecutor");
    assert.match(await (await user.ask()).$eval("main", (main) => main.innerText), /“informed”/);
    assert.equal((await user.json()).payoffs[0], "0");
    await user.click(informed);
    await user.ask();
    assert.equal((await user.json()).payoffs[0], "2/5");
    assert.match(await reproduce(user, await user.json()), / --informed /);
    assert.match((await user.download("#answer", "Proof in words")).text, /2\/5/);

    await user.choose("Question", "Compare");
    const table = await rows(await user.ask(), ".ranges");
    assert.ok(table.includes("Full disclosure|1/5 proved||1/5 proved"), table.join("\n"));
    await reproduce(user, await user.json("JSON"));

    await user.example("figure1");
    await assert.rejects(user.click(informed), /no control/);
    await user.ask();
    assert.equal((await user.json("JSON")).informed, false);
  });

  test("a profile is judged by each concept, as entered or as text", async (user) => {
    const verdicts = async () =>
      (await rows(await user.ask(), ".ladder"))
        .slice(0, 2)
        .map((row) => row.split("|").slice(0, 2).join(" "));
    await user.click("File or text");
    await user.read();
    await user.choose("Question", "Is this profile");
    // Staying out for fear of a fight is Nash, but the threat is empty.
    assert.deepEqual(await verdicts(), [
      "Nash equilibrium ✓ holds",
      "subgame-perfect equilibrium ✗ fails",
    ]);
    await reproduce(user, await user.json("JSON"));

    await user.click("Table");
    await user.read();
    for (const player of ["Row", "Column"]) {
      await user.choose(`${player} at choice`, "a mix");
      await user.fill(`${player} at choice: wait`, "2/3");
    }
    await user.start();
    assert.match(await user.finished(), /7\/6/);
    for (const player of ["Row", "Column"]) await user.fill(`${player} at choice: go`, "1/3");
    assert.equal((await verdicts())[0], "Nash equilibrium ✓ holds");

    await user.click("Give it as text: correlated, or with beliefs");
    await user.fill("The device’s text", "1/3,1/3\n1/3,0");
    await user.ask();
    const json = await user.json("JSON");
    assert.deepEqual([json.concepts.nash, json.concepts.efpce.verdict], [undefined, "holds"]);
    await reproduce(user, json);
  });

  test("the equilibria are listed", async (user) => {
    const headings = async () =>
      (await user.ask()).$$eval("h2", (all) => all.map((each) => each.textContent));
    await user.click("Table");
    await user.choose("Question", "List");
    const all = await headings();
    assert.equal(all[0], "3 outcomes of a Nash equilibrium");
    assert.ok(all.some((heading) => heading.endsWith("Row gets 14/3; Column gets 14/3")));
    await user.click("Only pure ones");
    assert.match((await headings())[0], /^2 outcomes/);
    await reproduce(user, await user.json("JSON"));

    // Both types pool, on beer or on quiche (Cho and Kreps 1987).
    await user.click("Example");
    await user.example("beer_quiche");
    await user.choose("Kind of equilibrium", "sequential");
    assert.equal((await headings())[0], "2 outcomes of a sequential equilibrium");
    assert.equal((await rows(await user.answer(), ".strategies"))[0], "Infoset|Plays|Believes");
    await reproduce(user, await user.json("JSON"));
  });

  test("the concepts are compared", async (user) => {
    await user.choose("Question", "Compare");
    await user.choose("For whom", "Professor");
    const table = await rows(await user.ask(), ".ranges");
    assert.ok(table.includes("No mediator|6 proved||6 proved"), table.join("\n"));
    assert.ok(
      table.some((row) => /^EFCE\|.*\|13\/2 proved$/.test(row)),
      table.join("\n"),
    );
    await reproduce(user, await user.json("JSON"));
  });

  test("a bad setting is named, and the last answer stays", async (user) => {
    await user.ask();
    await user.click("More");
    await user.fill("Time limit", "soon");
    await user.start();
    assert.match(await user.finished(), /^“time-limit” is not valid/);
    assert.match(await user.text("#answer .notice"), /has changed since this answer/);
    assert.deepEqual((await user.json()).payoffs, ["0", "6"]);
  });
};
