// Shows one sheet of the tree and one infoset's explanation. Both come as finished, escaped markup.
// The address says which, as in #infoset-5/node-12/fold-3, so that Back and reloading keep them.
"use strict";
(async () => {
  const byId = (id) => document.getElementById(id);
  const [tree, list, search, reasons] = ["tree", "infosets", "search", "reasons"].map(byId);
  // A tree shrinks no further than this, so that its text stays readable; then it scrolls.
  const LEAST_SCALE = 0.77;
  // Under a finger the tree keeps its size, and a tap within this many pixels of a node selects it.
  const FINGER_REACH = 14;
  const finger = matchMedia("(pointer: coarse), (max-width: 30rem)");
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
  // What was on show before the search that is being typed moved the selection.
  let beforeSearch;
  const [tallTables, filters] = [".tall", ".filter"].map((each) => Array.from(document.querySelectorAll(each)));
  const scrollers = [tree, byId("why"), ...tallTables];

  function markHiddenParts() {
    for (const box of scrollers) {
      box.classList.toggle("has-more", box.scrollHeight - box.scrollTop - box.clientHeight > 4);
    }
  }

  // A small tree grows a little; a wide one shrinks a little.
  function fit() {
    const svg = tree.firstElementChild;
    const [width, height] = ["width", "height"].map((side) => svg.getAttribute(side));
    const least = (finger.matches ? 1 : LEAST_SCALE) * width;
    svg.style.minWidth = `${least}px`;
    svg.style.width = `${Math.min(1.3, Math.max(1, 520 / height)) * width}px`;
    tree.classList.toggle("wide", least > tree.clientWidth);
    markHiddenParts();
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
      byId("why").scrollTop = 0;
    }
    if (!Array.from(list.options).some(({ value }) => value === state.infoset)) filter("");
    list.value = state.infoset;
    for (const node of tree.querySelectorAll("[data-infoset]")) {
      node.setAttribute("aria-pressed", node.dataset.infoset === state.infoset);
      node.setAttribute("aria-current", node.dataset.node === state.node);
    }
    shown = state;
    beforeSearch = undefined;
    markHiddenParts();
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
    const cue = parseFloat(getComputedStyle(tree, "::after").marginTop) || 0;
    if (box.top < frame.top || box.bottom > frame.bottom + cue) {
      tree.scrollTop += box.top - frame.top - frame.height / 2;
    }
    const { top, bottom } = element.getBoundingClientRect();
    if (mayScrollPage && !isStacked() && (top < 0 || bottom > innerHeight)) {
      scrollBy(0, Math.max(top - innerHeight / 2, byId("game").getBoundingClientRect().top));
    }
  }

  const current = () => tree.querySelector("[aria-current=true]");

  // Scrolls the page to the explanation's heading, with the selected node in view too if both fit.
  function bringIntoView() {
    if (isStacked() && current()) scrollBy(0, current().getBoundingClientRect().top - 2 * FINGER_REACH);
    (reasons.firstElementChild ?? reasons).scrollIntoView({ block: "nearest" });
  }

  // The node or fold that a tap beside it was meant for.
  function nearest({ type, clientX: x, clientY: y }) {
    if (type !== "click" || !finger.matches) return undefined;
    let [found, least] = [undefined, FINGER_REACH];
    for (const target of tree.querySelectorAll("[role=button]")) {
      const { left, right, top, bottom } = target.getBoundingClientRect();
      const distance = Math.hypot(Math.max(left - x, x - right, 0), Math.max(top - y, y - bottom, 0));
      if (distance <= least) [found, least] = [target, distance];
    }
    return found;
  }

  // Chooses an infoset at its likeliest node.
  function reveal(infoset, record) {
    const home = infosets[infoset];
    go({ infoset, node: home && String(home.node), fold: home ? String(home.sheet) : shown.fold }, record);
    centre(current(), true);
    if (!isStacked()) bringIntoView();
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
    const target = event.target.closest("[data-infoset], [data-fold]") ?? nearest(event);
    if (!target) return;
    event.preventDefault();
    const { fold, infoset, node } = target.dataset;
    if (fold) return travel(fold);
    go({ infoset, node, fold: shown.fold });
    centre(current());
    if (!isStacked() || event.type === "click") bringIntoView();
  }

  // An address with no fold is a link to an infoset.
  function followAddress() {
    const part = (key) => new RegExp(`[#/]${key}-(\\d+)`).exec(location.hash)?.[1];
    const [infoset, node, fold] = ["infoset", "node", "fold"].map(part);
    if (infoset !== undefined && fold === undefined) {
      byId("game").scrollIntoView();
      reveal(infoset, "replaceState");
      bringIntoView();
      list.focus({ preventScroll: true });
    } else {
      show(fold in sheets ? { infoset: infoset ?? start.infoset, node, fold } : start);
      if (infoset === undefined) return;
      byId("game").scrollIntoView();
      centre(current(), true);
      bringIntoView();
    }
  }

  // The options that match `query`, each with its rank: 0 for the very name, 1 for its start, else 2.
  // Words match in a row if they can, or else in any order; and inside a word only as a last resort.
  function matching(query) {
    const spaced = (text) => text.toLowerCase().split(/[\s:,·[\]]+/).filter(Boolean).map((word) => ` ${word}`).join("");
    const phrase = spaced(query);
    const words = phrase.split(" ").slice(1);
    const entries = groups.flatMap(([{ label }, own]) => own.map((option) => {
      const name = spaced(option.text.replace(/^\S+/, ""));
      const names = [name, spaced(label) + name, spaced(option.text)];
      const rank = names.includes(phrase) ? 0 : name.startsWith(phrase) ? 1 : 2;
      return { option, rank, text: names.join("\n") };
    }));
    const found = [[phrase], words.map((word) => ` ${word}`), words]
      .map((parts) => entries.filter(({ text }) => parts.every((part) => text.includes(part))))
      .find((some) => some.length > 0) ?? [];
    return new Map(found.sort((a, b) => a.rank - b.rank).map(({ option, rank }) => [option, rank]));
  }

  // Keeps the infosets that match `query` in the list, from the best, and in the long tables; all of
  // them if none does. Returns those of the best rank.
  function filter(query) {
    const matches = matching(query);
    const kept = matches.size > 0 ? Array.from(matches.keys()) : options;
    const count = query.trim() ? `${matches.size} of ${options.length} infosets match.` : "";
    if (search.value !== query) search.value = query;
    byId("found").textContent = count;
    const owners = new Map(groups.flatMap(([group, own]) => own.map((option) => [option, group])));
    for (const [group] of groups) group.replaceChildren();
    for (const option of kept) owners.get(option).append(option);
    list.replaceChildren(...new Set(kept.map((option) => owners.get(option))));
    list.value = shown.infoset;
    const links = new Set(kept.map(({ value }) => `#infoset-${value}`));
    for (const box of filters) {
      const [input, status] = box.children;
      if (input.value !== query) input.value = query;
      status.textContent = count;
      for (const link of box.parentElement.querySelectorAll(".advice a")) {
        link.closest("tr").hidden = kept.length < options.length && !links.has(link.hash);
      }
    }
    markHiddenParts();
    return kept.filter((option) => matches.size > 0 && matches.get(option) === matches.get(kept[0])).map(({ value }) => value);
  }

  // A search is one step for Back, however many keys it takes. One that finds nothing is taken back.
  function followSearch() {
    const best = filter(search.value);
    const before = beforeSearch;
    if (best.length > 0 && !best.includes(shown.infoset)) {
      const left = before ?? shown;
      reveal(best[0], before ? "replaceState" : "pushState");
      beforeSearch = left;
    } else if (best.length === 0 && before) {
      go(before, "replaceState");
      centre(current());
      beforeSearch = before;
    }
  }

  // A long table is one stop for Tab, and the arrow keys go through its rows.
  function stepThroughRows(event) {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (!step) return;
    event.preventDefault();
    const links = Array.from(event.currentTarget.querySelectorAll("tr:not([hidden]) a"));
    links[links.indexOf(event.target) + step]?.focus();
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
  search.addEventListener("input", followSearch);
  search.addEventListener("change", () => { beforeSearch = undefined; });
  for (const box of filters) {
    box.hidden = options.length === 0;
    box.addEventListener("input", (event) => filter(event.target.value));
  }
  for (const box of tallTables) {
    for (const link of box.querySelectorAll("a")) link.tabIndex = -1;
    box.addEventListener("keydown", stepThroughRows);
  }
  for (const box of scrollers) box.addEventListener("scroll", markHiddenParts);
  byId("skip").addEventListener("click", () => list.focus());
  byId("top").addEventListener("click", () => travel(0));
  byId("up").addEventListener("click", () => travel(sheets[shown.fold].above));
  // In a sandboxed frame, as in the site, a browser does not follow a link within the page.
  document.addEventListener("click", (event) => {
    const link = event.target.closest("a[href^='#']");
    if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    history.pushState(null, "", link.getAttribute("href"));
    followAddress();
  });
  window.addEventListener("popstate", followAddress);
  window.addEventListener("resize", fit);
  window.addEventListener("beforeprint", prepareForPrint);

  byId("chooser").hidden = options.length === 0;
  followAddress();
})();
