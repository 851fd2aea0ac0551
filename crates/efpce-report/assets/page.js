// Shows one sheet of the tree and one infoset's explanation. Both come as finished, escaped markup.
// The address says which, as in #infoset-5/node-12/fold-3, so that Back and reloading keep them.
"use strict";
(async () => {
  const byId = (id) => document.getElementById(id);
  const [tree, list, search, reasons] = ["tree", "infosets", "search", "reasons"].map(byId);
  // A tree shrinks no further than this, so that its text stays readable; then it scrolls.
  const LEAST_SCALE = 0.85;
  // The most sheets and explanations that are printed, and the most components side by side.
  const [MOST_PRINTED, PRINTED_COLUMNS] = [64, 5];

  // Long data comes deflated, in base 64.
  async function unpacked(text) {
    const { readable, writable } = new DecompressionStream("deflate");
    const [writer, reader] = [writable.getWriter(), readable.getReader()];
    writer.write(Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0)));
    writer.close();
    const decoder = new TextDecoder();
    let json = "";
    for (let part = await reader.read(); !part.done; part = await reader.read()) {
      json += decoder.decode(part.value, { stream: true });
    }
    return JSON.parse(json);
  }

  const data = JSON.parse(byId("data").textContent);
  const { sheets, infosets } = typeof data === "string" ? await unpacked(data) : data;
  sheets[0].svg = tree.innerHTML;
  const groups = Array.from(list.children, (group) => [group, Array.from(group.children)]);
  const options = groups.flatMap(([, own]) => own);
  const start = { infoset: options[0]?.value, fold: "0" };
  let shown = { fold: "0" };

  // A small tree grows a little; a wide one shrinks a little.
  function fit() {
    const svg = tree.firstElementChild;
    const [width, height] = ["width", "height"].map((side) => svg.getAttribute(side));
    svg.style.minWidth = `${LEAST_SCALE * width}px`;
    svg.style.width = `${Math.min(1.3, Math.max(1, 520 / height)) * width}px`;
    tree.classList.toggle("wide", LEAST_SCALE * width > tree.clientWidth);
  }

  function show(state) {
    if (state.fold !== shown.fold) {
      tree.innerHTML = sheets[state.fold].svg;
      tree.scrollTo(0, 0);
    }
    byId("trail").hidden = state.fold === "0";
    byId("after").innerHTML = sheets[state.fold].after;
    byId("absent").textContent = "";
    fit();
    if (state.infoset !== shown.infoset) {
      reasons.innerHTML = infosets[state.infoset]?.html ?? "This infoset is not explained in this page.";
    }
    if (!Array.from(list.options).some(({ value }) => value === state.infoset)) filter("");
    list.value = state.infoset;
    for (const node of tree.querySelectorAll("[data-infoset]")) {
      node.setAttribute("aria-pressed", node.dataset.infoset === state.infoset);
      node.setAttribute("aria-current", node.dataset.node === state.node);
    }
    shown = state;
  }

  // Shows `state` and puts it in the address, as a step that Back undoes or in place of the last.
  function go(state, record = "pushState") {
    show(state);
    const parts = ["infoset", "node", "fold"].filter((key) => state[key] !== undefined);
    const address = `#${parts.map((key) => `${key}-${state[key]}`).join("/")}`;
    if (address !== location.hash) history[record](null, "", address);
  }

  const isStacked = () => byId("why").getBoundingClientRect().top >= byId("game").getBoundingClientRect().bottom;

  // Scrolls the tree to `element`; and the page too, if that leaves the explanation in view.
  function centre(element, mayScrollPage) {
    if (!element) return;
    const [box, frame] = [element, tree].map((each) => each.getBoundingClientRect());
    if (box.left < frame.left || box.right > frame.right) {
      tree.scrollLeft += box.left + box.width / 2 - frame.left - frame.width / 2;
    }
    if (box.top < frame.top || box.bottom > frame.bottom) {
      tree.scrollTop += box.top - frame.top - frame.height / 2;
    }
    const { top, bottom } = element.getBoundingClientRect();
    if (mayScrollPage && !isStacked() && (top < 0 || bottom > innerHeight)) {
      scrollBy(0, Math.max(top - innerHeight / 2, byId("game").getBoundingClientRect().top));
    }
  }

  const current = () => tree.querySelector("[aria-current=true]");

  // Chooses an infoset at its likeliest node.
  function reveal(infoset, record) {
    const home = infosets[infoset];
    go({ infoset, node: home && String(home.node), fold: home ? String(home.sheet) : shown.fold }, record);
    centre(current(), true);
  }

  function travel(fold) {
    if (!(fold in sheets)) {
      byId("absent").textContent = "That part of the tree is not in this page.";
      return;
    }
    const left = shown.fold;
    go({ ...shown, fold: String(fold) });
    const target = tree.querySelector(`[data-fold="${left}"]`) ?? tree.querySelector("[role=button]");
    centre(target);
    (target ?? tree).focus();
  }

  function activate(event) {
    const target = event.target.closest("[data-infoset], [data-fold]");
    if (!target) return;
    event.preventDefault();
    const { fold, infoset, node } = target.dataset;
    if (fold) return travel(fold);
    go({ infoset, node, fold: shown.fold });
    if (isStacked() && event.type === "click") byId("chooser").scrollIntoView();
  }

  // An address with no fold is a link to an infoset.
  function followAddress() {
    const part = (key) => new RegExp(`[#/]${key}-(\\d+)`).exec(location.hash)?.[1];
    const [infoset, node, fold] = ["infoset", "node", "fold"].map(part);
    if (infoset !== undefined && fold === undefined) {
      byId("game").scrollIntoView();
      reveal(infoset, "replaceState");
      if (isStacked()) byId("chooser").scrollIntoView();
      list.focus({ preventScroll: true });
    } else {
      show(fold in sheets ? { infoset: infoset ?? start.infoset, node, fold } : start);
      centre(current());
    }
  }

  // Lists the infosets whose names hold all the words of `query`; if some hold them in a row, just those.
  function filter(query) {
    if (query === "") search.value = "";
    const wordsOf = (text) => text.toLowerCase().split(/[\s:,[\]]+/).filter(Boolean);
    const words = wordsOf(query);
    const holding = (parts) => options.filter(({ text }) => parts.every((part) => wordsOf(text).join(" ").includes(part)));
    const asTyped = holding([words.join(" ")]);
    const matches = new Set(asTyped.length > 0 ? asTyped : holding(words));
    byId("found").textContent = words.length > 0 ? `${matches.size} of ${options.length} infosets match.` : "";
    for (const [group, own] of groups) {
      group.replaceChildren(...own.filter((option) => matches.size === 0 || matches.has(option)));
      group.hidden = group.children.length === 0;
    }
    return Array.from(matches, ({ value }) => value);
  }

  // Paper cannot be clicked or scrolled, so it gets every sheet and explanation, if they are few, and
  // the components a few at a time.
  function prepareForPrint() {
    const sheet = ([, { after, svg }]) => `<figure><h3>After ${after}</h3>${svg}</figure>`;
    const others = Object.entries(sheets).filter(([root]) => root !== shown.fold);
    byId("printed-tree").innerHTML = others.length <= MOST_PRINTED
      ? others.map(sheet).join("")
      : `<p class=note>The other ${others.length} parts of the tree are too many to print.</p>`;
    if (options.length <= MOST_PRINTED) {
      byId("printed-reasons").innerHTML = options.map(({ value }) => `<div>${infosets[value].html}</div>`).join("");
    }
    const table = document.querySelector(".scroll > .components");
    if (!table || byId("printed-components")) return;
    const parts = Object.assign(document.createElement("div"), { id: "printed-components", className: "printed" });
    for (let first = 1; first < table.rows[0].cells.length; first += PRINTED_COLUMNS) {
      for (const row of parts.appendChild(table.cloneNode(true)).rows) {
        row.replaceChildren(row.cells[0], ...Array.from(row.cells).slice(first, first + PRINTED_COLUMNS));
      }
    }
    table.parentElement.after(parts);
  }

  tree.addEventListener("click", activate);
  tree.addEventListener("keydown", (event) => {
    if (event.key === "Enter" || event.key === " ") activate(event);
    if (event.key === "Escape" && shown.fold !== "0") travel(sheets[shown.fold].above);
  });
  list.addEventListener("change", () => reveal(list.value));
  search.addEventListener("input", () => {
    const matches = filter(search.value);
    if (matches.length === 0 || matches.includes(shown.infoset)) list.value = shown.infoset;
    else reveal(matches[0], "replaceState");
  });
  byId("skip").addEventListener("click", () => list.focus());
  byId("top").addEventListener("click", () => travel(0));
  byId("up").addEventListener("click", () => travel(sheets[shown.fold].above));
  window.addEventListener("popstate", followAddress);
  window.addEventListener("resize", fit);
  window.addEventListener("beforeprint", prepareForPrint);

  byId("chooser").hidden = options.length === 0;
  followAddress();
})();
