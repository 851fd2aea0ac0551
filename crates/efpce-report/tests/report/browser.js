// Helpers for the scripts that drive a page, which is in the frame beside them. `drive` leaves its
// result for the test to read.
const frame = document.querySelector("iframe");
const all = (selector, root = frame.contentDocument) => Array.from(root.querySelectorAll(selector));
const one = (selector) => all(selector)[0];
const texts = (selector, root) => all(selector, root).map((element) => element.textContent);
const click = (element) => element.dispatchEvent(new MouseEvent("click", { bubbles: true }));
const press = (element, key) => element.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true }));
const next = (target, event) => new Promise((done) => target.addEventListener(event, () => setTimeout(done), { once: true }));
const node = (tag) => all("#tree [data-infoset]").find((each) => texts("text", each)[0] === tag);

// The words of each case that is on show.
const cases = () => all("#reasons .case").map((each) => texts("h4, td, p", each).join("|"));

// The labels and nodes of a drawing that overlap others or stick out of it.
function clashes(svg) {
  const edge = svg.getBoundingClientRect();
  const items = all("text, rect", svg).map((element) => [element, element.getBoundingClientRect()]);
  const within = (a, b) => a.left >= b.left && a.right <= b.right && a.top >= b.top && a.bottom <= b.bottom;
  const meet = (a, b) => a.left < b.right && b.left < a.right && a.top + 1 < b.bottom && b.top + 1 < a.bottom;
  const found = [];
  items.forEach(([element, box], index) => {
    if (!within(box, edge)) found.push(element.outerHTML);
    for (const [other, otherBox] of items.slice(0, index)) {
      const inPill = other.tagName === "rect" && other.nextSibling === element;
      const fits = otherBox.left <= box.left && box.right <= otherBox.right;
      if (inPill ? !fits : meet(box, otherBox)) found.push(element.outerHTML + other.outerHTML);
    }
  });
  return found;
}

// Chooses the infoset of this name from the list.
function choose(name) {
  const list = one("#infosets");
  list.value = all("option").find(({ text }) => text.endsWith(` ${name}`)).value;
  list.dispatchEvent(new Event("change"));
}

// Types `text` into a search box, key by key.
function type(text, box = one("#search")) {
  for (let end = 0; end <= text.length; end++) {
    box.value = text.slice(0, end);
    box.dispatchEvent(new Event("input", { bubbles: true }));
  }
}

const selected = () => one("#infosets").selectedOptions[0].text;

// Whether the middle of `element` is on the screen, and neither scrolled away nor covered.
function isSeen(element) {
  const { x, y, width, height } = element.getBoundingClientRect();
  return element.contains(frame.contentDocument.elementFromPoint(x + width / 2, y + height / 2));
}

// Gives the page the styles that it has on paper.
function print() {
  frame.contentWindow.dispatchEvent(new Event("beforeprint"));
  for (const { media } of frame.contentDocument.styleSheets[0].cssRules) {
    if (media) media.mediaText = media.mediaText.replace("screen", "speech").replace("print", "all");
  }
}

// The words and numbers that are on more than one line.
function broken() {
  const page = frame.contentDocument;
  const walker = page.createTreeWalker(one("main"), NodeFilter.SHOW_TEXT);
  const found = [];
  for (let text; (text = walker.nextNode()); ) {
    for (const { 0: word, index } of text.data.matchAll(/\S*\d\S*|\p{L}+/gu)) {
      const range = page.createRange();
      range.setStart(text, index);
      range.setEnd(text, index + word.length);
      const boxes = Array.from(range.getClientRects());
      if (boxes.some((box) => box.top >= boxes[0].bottom - 2 && box.width > 0)) found.push(word);
    }
  }
  return found;
}

async function drive(script) {
  await next(frame, "load");
  const result = await script().catch((error) => String(error.stack));
  const bytes = new TextEncoder().encode(JSON.stringify(result));
  // Chromium prints the page at its end, and Firefox what is dumped.
  document.body.replaceChildren(`RESULT[${bytes}]`);
  window.dump?.(`${document.body.outerHTML}\n`);
}
