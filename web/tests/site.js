// Runs every test of the site in each browser. `cargo xtask test --only web` builds what it needs.
//
// A browser that is not on PATH is skipped with a notice, unless EFPCE_REQUIRE_TOOLS is set.

import assert from "node:assert/strict";
import { appendFileSync } from "node:fs";
import { after, before, describe, it } from "node:test";

import asking from "./asking.js";
import bringing from "./bringing.js";
import { BROWSERS, host } from "./browsers.js";
import building from "./building.js";
import fixtures from "./fixtures.js";
import keeping from "./keeping.js";
import "./size.js";
import stopping from "./stopping.js";
import using from "./using.js";
import { User } from "./user.js";

const { EFPCE_REQUIRE_TOOLS, EFPCE_SKIPPED, EFPCE_ONLY = "" } = process.env;

function describeIn({ name, isInstalled, launch }) {
  const skip = !isInstalled && !EFPCE_REQUIRE_TOOLS && `${name} is not on PATH`;
  if (skip && EFPCE_SKIPPED)
    appendFileSync(EFPCE_SKIPPED, `skipped the site's tests in ${name}: ${skip}\n`);

  describe(name, { skip, concurrency: false }, () => {
    let browser;
    before(async () => (browser = await launch()));
    after(() => browser?.close());

    /** `work` gets a user who has never been to the site, which is open unless `isOpen` is false. */
    const test = (title, work, { isOpen = true, isDark, viewport } = {}) => {
      if (!new RegExp(EFPCE_ONLY).test(`${name} ${title}`)) return;
      it(title, async () => {
        const context = await (isDark ? launch({ isDark }) : browser.createBrowserContext());
        const server = await host();
        try {
          const user = await User.in(context, viewport);
          if (isOpen) await user.open(server.url).then(() => user.read());
          await work(user, { server, context });
          assert.deepEqual(user.errors, []);
        } finally {
          await context.close();
          server.close();
        }
      });
    };
    for (const tests of [bringing, building, asking, fixtures, stopping, keeping, using])
      tests(test);
  });
}

describe("the site", { concurrency: true }, () => BROWSERS.forEach(describeIn));
