// The browsers on PATH, and a plain static host for the site.

import { createReadStream, existsSync } from "node:fs";
import { createServer } from "node:http";
import { basename, delimiter, extname, join } from "node:path";

import puppeteer from "puppeteer-core";

export const { EFPCE_SITE: SITE, EFPCE_COMMAND: COMMAND } = process.env;

const CHROMIUM_FLAGS = ["--disable-gpu", "--disable-quic", "--disable-component-update"];
if (process.getuid?.() === 0) CHROMIUM_FLAGS.push("--no-sandbox");

/** Each takes the colour scheme: 0 for dark, and 1 for light. */
const OPTIONS = {
  chromium: (scheme) => ({
    browser: "chrome",
    pipe: true,
    args: [...CHROMIUM_FLAGS, `--blink-settings=preferredColorScheme=${scheme}`],
  }),
  firefox: (scheme) => ({
    browser: "firefox",
    extraPrefsFirefox: { "layout.css.prefers-color-scheme.content-override": scheme },
  }),
};

export const BROWSERS = Object.entries(OPTIONS).map(([name, options]) => {
  const folders = process.env.PATH.split(delimiter);
  const executablePath = folders.map((folder) => join(folder, name)).find(existsSync);
  const launch = ({ isDark } = {}) =>
    puppeteer.launch({ ...options(isDark ? 0 : 1), executablePath, timeout: 120_000 });
  return { name, isInstalled: Boolean(executablePath), launch };
});

const TYPES = {
  ".html": "text/html",
  ".js": "text/javascript",
  ".css": "text/css",
  ".txt": "text/plain",
};

/** Serves the site from a subfolder, with no header but the type. The solver waits for `gate`, and is refused if that gives false. */
export async function host() {
  const state = { requests: [], gate: true };
  const server = createServer(async ({ url }, response) => {
    state.requests.push(url);
    const file = join(SITE, url.endsWith("/") ? "index.html" : basename(url));
    if (!existsSync(file) || (url.includes("solver") && !(await state.gate)))
      return response.writeHead(404).end();
    createReadStream(file).pipe(response.writeHead(200, { "content-type": TYPES[extname(file)] }));
  });
  await new Promise((listening) => server.listen(0, "127.0.0.1", listening));
  const close = () => server.close().closeAllConnections();
  return Object.assign(state, { url: `http://127.0.0.1:${server.address().port}/efpce/`, close });
}
