// The library's drawing of a game. In the tree's editor, its nodes are buttons.

import type { VNode } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";

/** What makes the nodes buttons. They go by their index in preorder. */
export interface Picking {
  names: string[];
  selected?: number;
  faulty?: number;
  onPick: (node: number) => void;
}

/** How far a drawing grows to fill its box. It shrinks to the style's `--least-scale`, and then scrolls. */
const MOST_SCALE = 1.5;
/** The least width and height of a node's button, in the drawing's units. */
const TARGET = 26;

function addButtons(svg: SVGSVGElement, names: string[]): void {
  svg.setAttribute("role", "group");
  for (const mark of svg.querySelectorAll<SVGGraphicsElement>("[data-node]")) {
    const box = mark.getBBox();
    const [width, height] = [Math.max(TARGET, box.width + 8), TARGET];
    const place = {
      x: box.x + (box.width - width) / 2,
      y: box.y + (box.height - height) / 2,
      width,
      height,
      rx: TARGET / 2,
    };
    const node = Number(mark.dataset.node);
    const button = svg.appendChild(document.createElementNS("http://www.w3.org/2000/svg", "rect"));
    const attributes = {
      ...place,
      role: "button",
      "data-pick": node,
      "aria-label": `The node ${names[node]}`,
    };
    for (const [name, value] of Object.entries(attributes))
      button.setAttribute(name, String(value));
  }
}

export function Drawing({ svg, picking }: { svg: string; picking?: Picking }): VNode {
  const box = useRef<HTMLDivElement>(null);
  const buttons = () => Array.from(box.current!.querySelectorAll<SVGElement>("[data-pick]"));

  useLayoutEffect(() => {
    const drawn = new DOMParser().parseFromString(svg, "image/svg+xml").querySelector("svg")!;
    box.current!.replaceChildren(drawn);
    const width = drawn.width.baseVal.value;
    drawn.style.width = `clamp(${width}px * var(--least-scale), 100%, ${MOST_SCALE * width}px)`;
    if (picking) addButtons(drawn, picking.names);
  }, [svg, picking?.names]);

  useLayoutEffect(() => {
    const all = buttons();
    const current = all.find(({ dataset }) => Number(dataset.pick) === picking?.selected);
    for (const button of all) {
      button.setAttribute("aria-pressed", String(button === current));
      button.classList.toggle("faulty", Number(button.dataset.pick) === picking?.faulty);
      button.tabIndex = button === (current ?? all[0]) ? 0 : -1;
    }
  });

  useLayoutEffect(() => {
    const selected = box.current!.querySelector("[aria-pressed=true]");
    selected?.scrollIntoView({ block: "nearest", inline: "nearest" });
  }, [svg, picking?.selected]);

  const pick = (button: SVGElement | undefined) => {
    if (!button?.dataset.pick) return;
    picking?.onPick(Number(button.dataset.pick));
    button.focus();
  };
  // The drawing is one stop for Tab, and the arrow keys go through its nodes.
  const step = (event: KeyboardEvent) => {
    const by = { ArrowDown: 1, ArrowRight: 1, ArrowUp: -1, ArrowLeft: -1, Enter: 0, " ": 0 }[
      event.key
    ];
    const at = buttons().indexOf(event.target as SVGElement);
    if (by === undefined || at < 0) return;
    event.preventDefault();
    pick(buttons()[at + by]);
  };
  return (
    <div
      ref={box}
      class={picking ? "drawing picking" : "drawing"}
      tabIndex={picking ? -1 : 0}
      onClick={({ target }) => pick(target as SVGElement)}
      onKeyDown={step}
    />
  );
}
