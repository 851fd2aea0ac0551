// Shows one sheet of the tree and one infoset's explanation. Both come as finished, escaped markup.
"use strict";
(() => {
  const byId = (id) => document.getElementById(id);
  const { sheets, infosets } = JSON.parse(byId("data").textContent);
  const [tree, list, reasons] = ["tree", "infosets", "reasons"].map(byId);
  const MOST_PRINTED = 40;
  let root = 0;
  let chosen = null;
  sheets[0].svg = tree.innerHTML;

  const nodesOf = (infoset) => tree.querySelectorAll(`[data-infoset="${infoset}"]`);

  function highlight() {
    for (const node of tree.querySelectorAll("[data-infoset]")) {
      node.setAttribute("aria-pressed", node.dataset.infoset === chosen);
    }
  }

  // A small tree grows a little; a wide one shrinks a little, and then scrolls.
  function fit() {
    const svg = tree.firstElementChild;
    const [width, height] = ["width", "height"].map((side) => svg.getAttribute(side));
    svg.style.minWidth = `${(width < 600 ? 0.55 : 0.72) * width}px`;
    svg.style.width = `${Math.min(1.3, Math.max(1, 520 / height)) * width}px`;
  }

  function open(next) {
    const missing = !(next in sheets);
    byId("absent").textContent = missing ? "That part of the tree is not in this page." : "";
    if (missing) return;
    root = Number(next);
    tree.innerHTML = sheets[root].svg;
    tree.scrollTo(0, 0);
    byId("trail").hidden = root === 0;
    byId("after").innerHTML = sheets[root].after;
    fit();
    highlight();
  }

  // Scrolls the tree, but not the page, to `element`.
  function centre(element) {
    const [box, frame] = [element, tree].map((each) => each.getBoundingClientRect());
    if (box.left < frame.left || box.right > frame.right) {
      tree.scrollLeft += box.left - frame.left - frame.width / 2;
    }
    if (box.top < frame.top || box.bottom > frame.bottom) {
      tree.scrollTop += box.top - frame.top - frame.height / 2;
    }
  }

  function choose(infoset) {
    chosen = infoset;
    list.value = infoset;
    if (infoset in infosets) {
      reasons.innerHTML = infosets[infoset].html;
    } else {
      reasons.textContent = "This infoset is not explained in this page.";
    }
    highlight();
  }

  function reveal(infoset) {
    choose(infoset);
    if (!(infoset in infosets)) return;
    if (nodesOf(infoset).length === 0) open(infosets[infoset].sheet);
    centre(nodesOf(infoset)[0]);
  }

  function travel(next) {
    const left = root;
    open(next);
    if (root === left) return;
    const fold = tree.querySelector(`[data-fold="${left}"]`);
    const target = fold ?? tree.querySelector("[role=button]");
    if (target) centre(target);
    (target ?? tree).focus();
  }

  function activate(event) {
    const target = event.target.closest("[data-infoset], [data-fold]");
    if (!target) return;
    event.preventDefault();
    if ("fold" in target.dataset) return travel(target.dataset.fold);
    choose(target.dataset.infoset);
    const below = byId("why").getBoundingClientRect().top > tree.getBoundingClientRect().bottom;
    if (below && event.type === "click") byId("why").scrollIntoView();
  }

  function followLink(link) {
    const infoset = /^#infoset-(\d+)$/.exec(link)?.[1];
    if (infoset === undefined) return;
    reveal(infoset);
    list.focus();
    byId("why").scrollIntoView();
  }

  tree.addEventListener("click", activate);
  tree.addEventListener("keydown", (event) => {
    if (event.key === "Enter" || event.key === " ") activate(event);
    if (event.key === "Escape" && root !== 0) travel(sheets[root].above);
  });
  list.addEventListener("change", () => reveal(list.value));
  byId("top").addEventListener("click", () => travel(0));
  byId("up").addEventListener("click", () => travel(sheets[root].above));
  byId("device").addEventListener("click", (event) => {
    followLink(event.target.closest("a")?.getAttribute("href"));
  });
  window.addEventListener("hashchange", () => followLink(location.hash));

  // Paper cannot be clicked, so a small game prints all its explanations.
  if (list.length <= MOST_PRINTED) {
    const all = Array.from(list.options, ({ value }) => `<div>${infosets[value].html}</div>`);
    byId("printed").innerHTML = all.join("");
  }

  fit();
  if (list.length === 0) {
    list.hidden = list.labels[0].hidden = true;
  } else {
    choose(list.value);
  }
  followLink(location.hash);
})();
