// Prints the site's size, and its time on Leduc beside the command's. `cargo xtask bench web` runs it.

import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";

import { BROWSERS, SITE, host } from "./browsers.js";
import { efpce } from "./command.js";
import { User } from "./user.js";

const RUNS = 5;
const median = (times) => times.toSorted((a, b) => a - b)[RUNS >> 1];

console.log("\n| File | Bytes | With gzip |\n|---|--:|--:|");
for (const name of readdirSync(SITE).filter((name) => !name.endsWith(".txt"))) {
  const bytes = readFileSync(join(SITE, name));
  console.log(
    `| ${name} | ${bytes.length.toLocaleString("en")} | ${gzipSync(bytes).length.toLocaleString("en")} |`,
  );
}

function nativeSeconds() {
  const start = performance.now();
  const { status, stderr } = efpce(["solve", "gen:leduc", "--backend", "native", "--json"]);
  if (status !== 0) throw new Error(stderr);
  return (performance.now() - start) / 1000;
}

const native = median(Array.from({ length: RUNS }, nativeSeconds));
const cell = (seconds) => `${seconds.toFixed(2)} s (${(seconds / native).toFixed(1)}×)`;
console.log(
  `\nLeduc, from the click to the verified device, without its page. The command takes ${native.toFixed(2)} s on all cores.`,
);
console.log(`\n| Browser | First solve | Median of ${RUNS} |\n|---|--:|--:|`);
for (const { launch } of BROWSERS.filter(({ isInstalled }) => isInstalled)) {
  const [browser, server] = [await launch(), await host()];
  try {
    const [user, times] = [await User.in(browser), []];
    await user.open(server.url);
    await user.example("leduc");
    while (times.length < RUNS) {
      // Let the browser finish starting, or laying out the last page.
      await new Promise((done) => setTimeout(done, 3000));
      await user.ask();
      times.push(await user.page.$eval("#answer", ({ dataset }) => Number(dataset.seconds)));
    }
    console.log(`| ${await browser.version()} | ${cell(times[0])} | ${cell(median(times))} |`);
  } finally {
    await browser.close();
    server.close();
  }
}
