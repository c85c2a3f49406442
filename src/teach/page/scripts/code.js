// The two panels of code, and lighting up what comes from one range of the source.

import { $, element, fill, link, reveal, state, within } from "./dom.js";

/** The pieces on show in each panel that scrolls, as { node, range }. */
const pieces = { sheet: [], translation: [] };

/** The range that has each class: that of the present step, and that which is pointed at. */
const painted = { current: null, lit: null };

/** The place among the source's expressions that the keys have come to. */
let expression = -1;

const contains = (outer, inner) => outer !== null && outer[0] <= inner[0] && inner[1] <= outer[1];

/** Sentences, each of which may point at a range. @param {string} id @param {Array[]} notes */
export function drawNotes(id, notes) {
  fill($(id), notes.map(([words, range, className]) => {
    const note = link(element("li", className, words), range);
    if (range) note.tabIndex = 0;
    return note;
  }));
}

/** @param {{lines: Array[], messages: Array[]}} source */
export function drawSource({ lines, messages }) {
  pieces.sheet = [];
  expression = -1;
  const drawPiece = ([text, range, extent]) => {
    const message = extent && messages.find(([, marked]) => contains(marked, extent));
    const node = link(element("span", message && message[2], text), range);
    if (extent) pieces.sheet.push({ node, range: extent });
    return node;
  };
  fill($("source"), lines.map((line) => fill(element("div", ""), line.map(drawPiece))));
  drawNotes("messages", messages);
}

/** Shows blocks of lines, each under its heading if it has one. @param {{heading: ?Node, lines: number[]}[]} blocks */
export function drawTranslation(blocks) {
  pieces.translation = [];
  const drawPiece = ([text, range, className]) => {
    const node = link(element("span", className, text), range);
    if (range) pieces.translation.push({ node, range });
    return node;
  };
  const drawLine = (number) => fill(element("div", ""), state.program.lines[number].map(drawPiece));
  fill($("translation"), blocks.flatMap(({ heading, lines }) => [heading || "", ...lines.map(drawLine)]));
  for (const className of Object.keys(painted)) paint(className, painted[className], $("sheet"));
}

/** Gives a class to all that comes from `range`, and scrolls to it in every panel but `still`. */
export function paint(className, range, still) {
  painted[className] = range;
  for (const [panel, all] of Object.entries(pieces)) {
    let first = null;
    for (const piece of all) {
      const inside = contains(range, piece.range);
      piece.node.classList.toggle(className, inside);
      if (inside && !first) first = piece.node;
    }
    if (first && $(panel) !== still && !$(panel).contains(document.activeElement.closest("textarea"))) reveal($(panel), first);
  }
}

/** @param {?number[]} range @param {Element} [still] */
export function point(range, still) {
  if (String(range) !== String(painted.lit)) paint("lit", range, still);
}

/** The editor covers the source, so this looks beneath it. @param {Event} event */
export function pointAt({ target, clientX, clientY }) {
  const under = target === $("editor") ? document.elementsFromPoint(clientX, clientY)[1] : target;
  const linked = under && under.closest("[data-range]");
  point(linked ? linked.dataset.range.split(",").map(Number) : null, target.closest(".code"));
}

/** Moves through the source's expressions, each before its parts. @param {number} by */
export function walk(by) {
  const all = state.program.source.expressions;
  expression = within(expression + by, all.length);
  point(all[expression] || null);
}
