// The tree that is built by clicking.

import assert from "node:assert/strict";

/** Nodes move when the tree is drawn again, so this waits for that. */
async function pick(user, place) {
  await user.read();
  await user.click(`The node ${place}`, "#picture");
}

async function mover(user, name) {
  await user.click(name, "#node .segments");
  return user.read();
}

async function labels(user, noun, ...names) {
  for (const [at, name] of names.entries()) await user.fill(`Name of ${noun} ${at + 1}`, name);
  return user.read();
}

export default (test) => {
  // Ann bluffs a third of the time and Bob calls two thirds of it, which is worth 1/3 to her.
  test("one-card poker is built by clicking, and has its known value", async (user) => {
    await user.click("Tree");
    await mover(user, "Chance");
    await labels(user, "outcome", "king", "jack");
    for (const [card, won] of [
      ["king", 2],
      ["jack", -2],
    ]) {
      await pick(user, `after ${card}`);
      await mover(user, "Ann");
      await labels(user, "action", "raise", "fold");
      await pick(user, `after ${card}, raise`);
      await mover(user, "Bob");
      if (card === "jack") await user.choose("Shared with", "the node after king, raise");
      await (card === "jack" ? user.read() : labels(user, "action", "call", "pass"));
      for (const [moves, payoff] of [
        ["raise, call", won],
        ["raise, pass", 1],
        ["fold", -1],
      ]) {
        await pick(user, `after ${card}, ${moves}`);
        await user.fill("Payoff of Ann", String(payoff));
        await user.fill("Payoff of Bob", String(-payoff));
      }
    }
    assert.equal(await user.read(), "2 players, 11 nodes, 3 information sets");
    await user.ask();
    assert.deepEqual((await user.json()).payoffs, ["1/3", "-1/3"]);

    // An action belongs to the whole information set.
    await user.click("Game", "#views");
    await pick(user, "after jack, raise");
    await user.click("Add an action");
    assert.match(await user.read(), /13 nodes/);
    await user.click("Remove action 1");
    await user.read();
    await pick(user, "after king, raise, pass");
    assert.equal(await user.value("Payoff of Ann"), "1");
    await user.click("raise", ".trail");
    await user.choose("Shared with", "no other node");
    assert.equal(await user.read(), "2 players, 11 nodes, 4 information sets");
  });

  test("undo and redo take whole steps, and players come and go", async (user) => {
    await user.click("Tree");
    await user.fill("Name of action 1", "enter");
    await user.click("Players and title");
    await user.click("Add a player");
    await user.click("Go to the node after enter");
    assert.equal(await mover(user, "Player 3"), "3 players, 5 nodes, 2 information sets");
    await user.click("Remove player 2");
    assert.deepEqual(
      [await user.read(), await user.value("Player 2")],
      ["2 players, 5 nodes, 2 information sets", "Player 3"],
    );
    assert.equal(await mover(user, "Nobody"), "2 players, 3 nodes, 1 information set");

    for (let step = 0; step < 4; step++) await user.chord("Control", "z");
    await user.click("Start", ".trail");
    assert.equal(await user.value("Name of action 1"), "enter");
    await user.click("Undo");
    assert.equal(await user.value("Name of action 1"), "a");
    for (let step = 0; step < 3; step++) await user.click("Redo");
    assert.equal(await user.read(), "3 players, 5 nodes, 2 information sets");
  });

  test("a tree's error names its node, and the last good drawing stays", async (user) => {
    await user.click("Tree");
    await user.read();
    for (const move of ["a", "b"]) {
      await pick(user, `after ${move}`);
      await mover(user, "Ann");
    }
    await user.choose("Shared with", "the node after a");
    assert.match(await user.read(), /recall.*\(after a; after b\)/);
    assert.match(await user.text("#facts"), /3 information sets/);
    assert.equal(await user.page.$eval(".faulty", (node) => node.ariaLabel), "The node after b");

    await mover(user, "Chance");
    await user.fill("Probability of outcome 1", "3/4");
    assert.match(await user.read(), /5\/4/);
    await user.fill("Probability of outcome 2", "a quarter");
    await pick(user, "at the start");
    await user.read();
    await user.click("Show");
    assert.equal(await user.focused(), "Probability of outcome 2");
    await user.page.keyboard.press("End");
    await user.fill("Probability of outcome 2", "0.25");
    assert.equal(await user.read(), "2 players, 7 nodes, 2 information sets");
  });
};
