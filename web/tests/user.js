// The site as a user works it: by the names of its controls, with real clicks and keys.

import { readFileSync } from "node:fs";
import { basename } from "node:path";

export const LAPTOP = { width: 1280, height: 800 };
export const PHONE = { width: 390, height: 844 };

const named = (name) => `:is(input, select, textarea)[aria-label=${JSON.stringify(name)}]`;

/** Keeps what the site saves, in place of the browser's dialog. */
function catchDownloads() {
  window.saved = [];
  HTMLAnchorElement.prototype.click = async function () {
    window.saved.push({
      name: this.download,
      bytes: Array.from(new Uint8Array(await (await fetch(this.href)).arrayBuffer())),
    });
  };
}

export class User {
  errors = [];

  static async in(context, viewport = LAPTOP) {
    const user = Object.assign(new User(), { page: await context.newPage() });
    user.page.setDefaultTimeout(120_000);
    user.page.on("pageerror", (error) => user.errors.push(error.message));
    await user.page.setViewport(viewport);
    return user;
  }

  async open(url) {
    await this.page.goto(url, { waitUntil: "domcontentloaded" });
    await this.page.waitForSelector("#game");
  }

  until(condition, ...values) {
    return this.page.waitForFunction(condition, { polling: 20 }, ...values);
  }

  /** Waits until the page shows what the last event brought. */
  rendered() {
    return this.page.evaluate(() => new Promise((done) => setTimeout(done)));
  }

  /** Waits until the game has been read, and gives its facts or its error. */
  async read() {
    await this.rendered();
    await this.until(() =>
      ["done", "postponed"].includes(document.querySelector("#picture").dataset.state),
    );
    return (await this.text("#fault")) ?? this.text("#facts");
  }

  text(selector) {
    return this.page.evaluate(
      (selector) => document.querySelector(selector)?.textContent ?? null,
      selector,
    );
  }

  texts(selector) {
    return this.page.$$eval(selector, (all) => all.map((each) => each.textContent));
  }

  value(name) {
    return this.page.$eval(named(name), (field) => field.value);
  }

  /** The name of the control that has the focus. */
  focused() {
    return this.page.evaluate(
      () => document.activeElement.ariaLabel ?? document.activeElement.textContent,
    );
  }

  /** Clicks the button, box or summary of this name. */
  async click(name, within = "body") {
    const find = (name, within) =>
      Array.from(
        document.querySelectorAll(`${within} :is(button, summary, [role=button], [type=checkbox])`),
      ).find(
        (each) =>
          (each.ariaLabel ?? each.textContent) === name &&
          each.checkVisibility({ visibilityProperty: true }),
      );
    const control = (await this.page.evaluateHandle(find, name, within)).asElement();
    if (!control) throw new Error(`there is no control "${name}" in ${within}`);
    await control.click();
    await this.rendered();
  }

  async chord(modifier, key) {
    await this.page.keyboard.down(modifier);
    await this.page.keyboard.press(key);
    await this.page.keyboard.up(modifier);
    await this.rendered();
  }

  /** Types over what the field holds. */
  async fill(name, text) {
    await this.page.$eval(named(name), (field) => (field.focus(), field.select()));
    await this.page.keyboard.type(text);
    await this.rendered();
  }

  /** Chooses the option with this value, or whose words start so. */
  async choose(name, words) {
    const find = (select, words) =>
      Array.from(select.options).find(
        ({ value, text }) => value === words || text.startsWith(words),
      ).value;
    await this.page.select(named(name), await this.page.$eval(named(name), find, words));
    await this.rendered();
  }

  async example(family, parameters = {}) {
    await this.choose("Example", family);
    for (const [name, value] of Object.entries(parameters)) await this.fill(name, String(value));
    return this.read();
  }

  async drop(path, bytes = readFileSync(path)) {
    const name = basename(path);
    const drop = (name, base64) => {
      const dataTransfer = new DataTransfer();
      dataTransfer.items.add(
        new File([Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0))], name),
      );
      document
        .querySelector("#picture")
        .dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
    };
    await this.page.evaluate(drop, name, Buffer.from(bytes).toString("base64"));
    await this.until((name) => document.querySelector("#game .name")?.textContent === name, name);
    return this.read();
  }

  async paste(text, selector = "body") {
    const paste = (target, text) => {
      const event = new ClipboardEvent("paste", {
        clipboardData: new DataTransfer(),
        bubbles: true,
        cancelable: true,
      });
      event.clipboardData.setData("text/plain", text);
      target.dispatchEvent(event);
    };
    await this.page.$eval(selector, paste, text);
    return this.read();
  }

  async start() {
    await this.page.click("#ask");
    await this.rendered();
  }

  /** Waits for the end of the work, and gives its failure if it has one. */
  async finished() {
    await this.until(() => !document.querySelector("#progress"));
    return this.text("#failure");
  }

  /** Asks, and gives the frame with the answer's page. */
  async ask() {
    await this.start();
    const failure = await this.finished();
    if (failure) throw new Error(failure);
    return this.answer();
  }

  async answer() {
    const address = await this.page.$eval("#answer iframe", (frame) => frame.src);
    const frame = await this.page.waitForFrame((frame) => frame.url().startsWith(address));
    await frame.waitForFunction(() => document.readyState === "complete", { polling: 20 });
    return frame;
  }

  /** The file that is saved by a click on `name`. */
  async saved(name, within) {
    await this.page.evaluate(catchDownloads);
    await this.click(name, within);
    const file = await (await this.until(() => window.saved.pop())).jsonValue();
    const bytes = Buffer.from(file.bytes);
    return { name: file.name, bytes, text: bytes.toString() };
  }

  async download(pane, name) {
    await this.click("Download", pane);
    return this.saved(name, pane);
  }

  async json(name = "Device") {
    return JSON.parse((await this.download("#answer", name)).text);
  }

  async link() {
    await this.click("Share");
    const link = await this.text("dialog pre");
    await this.click("Close");
    return link;
  }
}

/** The words of each row of a table in a frame. */
export const rows = (frame, selector) =>
  frame.$$eval(`${selector} tr`, (all) =>
    all.map((row) =>
      Array.from(row.cells, (cell) => cell.innerText.replace(/\s+/g, " ").trim()).join("|"),
    ),
  );
