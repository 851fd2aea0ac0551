// Helpers for the scripts that drive a page. `drive` leaves its result for the test to read.
const all = (selector, root = document) => Array.from(root.querySelectorAll(selector));
const texts = (selector, root) => all(selector, root).map((element) => element.textContent);
const click = (element) => element.dispatchEvent(new MouseEvent("click", { bubbles: true }));
const press = (element, key) => element.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true }));
const node = (tag) => all("#tree [data-infoset]").find((each) => texts("text", each)[0] === tag);

// The words of each case that is on show.
const cases = () => all("#reasons .case").map((each) => texts("h4, td, p", each).join("|"));

// The labels and nodes of a drawing that overlap others or stick out of it.
function clashes(svg) {
  const frame = svg.getBoundingClientRect();
  const items = all("text, rect", svg).map((element) => [element, element.getBoundingClientRect()]);
  const within = (a, b) => a.left >= b.left && a.right <= b.right && a.top >= b.top && a.bottom <= b.bottom;
  const meet = (a, b) => a.left < b.right && b.left < a.right && a.top + 1 < b.bottom && b.top + 1 < a.bottom;
  const found = [];
  items.forEach(([element, box], index) => {
    if (!within(box, frame)) found.push(element.outerHTML);
    for (const [other, otherBox] of items.slice(0, index)) {
      const inPill = other.tagName === "rect" && other.nextSibling === element;
      const fits = otherBox.left <= box.left && box.right <= otherBox.right;
      if (inPill ? !fits : meet(box, otherBox)) found.push(element.outerHTML + other.outerHTML);
    }
  });
  return found;
}

function drive(script) {
  let result;
  try {
    result = script();
  } catch (error) {
    result = String(error.stack);
  }
  const bytes = new TextEncoder().encode(JSON.stringify(result));
  document.body.replaceChildren(`RESULT[${bytes}]`);
}
