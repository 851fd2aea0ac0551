// The solver as a file.

import assert from "node:assert/strict";
import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { buffer } from "node:stream/consumers";
import { it } from "node:test";
import { gzipSync } from "node:zlib";

import xz from "xz-decompress";

import { SITE } from "./browsers.js";

const file = readdirSync(SITE).find((name) => name.startsWith("solver"));
const script = readFileSync(join(SITE, file));

it("the solver is at most 2 MB as a host with gzip sends it", () => {
  const { length } = gzipSync(script);
  assert.ok(length <= 2_000_000, `${length} bytes`);
});

it("the solver never reads the standard library's clock, which panics in a browser", async () => {
  const packed = new Blob([Buffer.from(script.toString().split('"')[1], "base64")]);
  const module = await buffer(new xz.XzReadableStream(packed.stream()));
  assert.ok(module.includes("attempt to divide by zero"), "the messages of panics can be searched");
  assert.ok(!module.includes("time not implemented on this platform"));
});
