// The right-hand panel: a translation, all four, a derivation, a reduction, or the CakeML.

import { drawNotes, drawTranslation } from "./code.js";
import { $, element, markChosen, reveal, state, within } from "./dom.js";

/** Each view with its label and its key. */
export const VIEWS = [
  ["cps", "CPS", "c"],
  ["all", "All styles", "a"],
  ["derivation", "Derivation", "d"],
  ["reduction", "Reduction", "b"],
  ["cakeml", "CakeML", "m"],
];

/** The view on show, and the step of its derivation or reduction. */
const shown = { view: "cps", part: 0 };

/** @param {string} [view] @param {number} [part] */
export function showView(view = shown.view, part = 0) {
  const { styles } = state.program;
  const style = styles[state.style];
  const parts = view === "derivation" || view === "reduction" ? style[view] : null;
  Object.assign(shown, { view, part: parts ? within(part, parts.length) : 0 });
  markChosen("views", view);
  $("parts").hidden = parts === null || parts.length < 2;
  $("title").className = view === "derivation" && shown.part > 0 ? "rule" : "";
  let [title, notes] = [`${style.name}: ${style.counts}`, style.notes];
  if (parts) {
    const step = parts[shown.part];
    [title, notes] = [step.title, step.notes.map((words) => [words])];
    drawTranslation([step]);
    const next = $("translation").querySelector(".next");
    if (next) reveal($("translation"), next);
  } else if (view === "all") {
    [title, notes] = ["", []];
    drawTranslation(styles.map(({ name, counts, lines }) => ({ heading: element("h3", "", name, element("small", "", counts)), lines })));
  } else if (view === "cakeml") {
    [title, notes] = [`${style.name}: what cake is given, without the runtime`, []];
    drawTranslation([{ heading: style.cakeml, lines: [] }]);
  } else {
    drawTranslation([style]);
  }
  $("title").textContent = title;
  drawNotes("notes", notes);
}

/** @param {number} by */
export function stepView(by) {
  showView(shown.view, shown.part + by);
}
