// The stepper: the source's stack, and beside it the closures that the translation has in its place.

import { paint } from "./code.js";
import { $, element, fill, link, reveal, state, within } from "./dom.js";

const MOST_CARDS = 12;
const TINTS = 6;
/** Closures are drawn inside one another to this depth. */
const MOST_BARS = 8;

/** Whether each step is one rule of the machine, whether the rule is shown, and the step on show. */
const stepper = { fine: false, formal: false, step: 0 };

const recording = () => state.program.run[stepper.fine ? "fine" : "coarse"];
const recordedText = (number) => state.program.run.texts[number];

/** The steps that capture or throw. */
function jumps() {
  const { steps, captures } = recording();
  const capturing = new Set(captures.map((capture) => capture.step));
  return [...steps.keys()].filter((number) => steps[number].thrown || capturing.has(number));
}

/** @param {number} number @param {string} className */
function drawFrame(number, className) {
  const [before, after, range] = state.program.run.frames[number];
  return link(element("div", className, before, element("span", "hole", "[]"), after), range);
}

/** @param {{frames: number[], more: number}} stack @param {function(number): string} tintOf */
function drawFrames(stack, tintOf = () => "") {
  const base = stack.more > 0 ? `… and ${stack.more} more frames` : "the end of the program";
  return [...stack.frames.map((number, at) => drawFrame(number, `frame ${tintOf(at)}`)), element("div", "base", base)];
}

/** The frames that a throw abandons: those that it left, but for the outer ones that it comes back to. */
function abandoned({ left, stack }) {
  const [old, kept] = [left ? [...left.frames] : [], [...stack.frames]];
  while (old.length > 0 && old[old.length - 1] === kept.pop()) old.pop();
  return old;
}

/** The translation's state at a step. A small step has one only if a large step ends with it. */
function beside(step) {
  const move = stepper.fine ? state.program.run.coarse.steps.find((one) => one.transitions === step.transitions) : step;
  const recorded = move && move.beside[state.style];
  if (!recorded) {
    const words = move ? "It is not at the same place as the source." : "It is shown at each call, return, capture and throw.";
    return { control: "", words, closures: [], end: null };
  }
  const [control, words, end, numbers] = recorded;
  const count = numbers.length / 3;
  const closures = Array.from({ length: count }, (_, index) => {
    const [text, from, to] = numbers.slice(3 * index);
    // Counted from the outermost, so that a closure keeps its colour as the stack grows.
    return { text: recordedText(text), from, to, tint: `tint${(count - 1 - index + step.stack.more) % TINTS}` };
  });
  return { control, words: recordedText(words), closures, end: recordedText(end) };
}

/** Each closure on the rows of its frames, which start at `firstRow`, and inside the closures that hold it. */
function drawClosures({ closures, end }, firstRow, frames) {
  const draw = (index, [name, text, range], className, from, to) => {
    const bars = closures.slice(0, index + 1).filter((_, at) => at < MOST_BARS || at === index);
    const naming = [element("em", "", index > 0 ? "where " : ""), element("b", "", name), " = "];
    const row = element("div", `closure ${className}`, ...bars.map(({ tint }) => element("i", tint)));
    row.append(link(element("p", "", ...naming, text), range));
    row.style.gridRow = `${firstRow + from} / ${firstRow + to}`;
    return row;
  };
  const rows = closures.map(({ text, tint, from, to }, index) => draw(index, text, tint, from, to));
  const last = closures.length > 0 ? closures[closures.length - 1].to : frames;
  return end ? [...rows, draw(closures.length, end, "end", last, frames + 1)] : rows;
}

function drawStacks(step, className) {
  const cps = beside(step);
  const dropped = abandoned(step).map((number) => drawFrame(number, "dropped"));
  const tintOf = (at) => (cps.closures.find(({ from, to }) => from <= at && at < to) || { tint: "" }).tint;
  const left = step.phase === "halt" ? [] : [...dropped, ...drawFrames(step.stack, tintOf)];
  left.forEach((node, row) => (node.style.gridRow = row + 1));
  $("stack").className = `frames scrolls ${className}`;
  fill($("stack"), [...left, ...drawClosures(cps, dropped.length + 1, step.stack.frames.length)]).scrollTop = 0;
  if (dropped.length > 0) reveal($("stack"), left[dropped.length]);
  $("cps-control").textContent = cps.control;
  $("cps-words").textContent = cps.words;
}

/** The captured continuations so far, with the one in play first, and then the latest. */
function drawCaptured(active, className) {
  const { captures } = recording();
  const count = captures.filter((capture) => capture.step <= stepper.step).length;
  const latest = Array.from({ length: Math.min(count, MOST_CARDS) }, (_, index) => count - index);
  const numbers = active ? [active, ...latest.filter((number) => number !== active)] : latest;
  const cards = numbers.map((number) => {
    const { step, stack } = captures[number - 1];
    const title = element("h3", "", `continuation ${number}`, element("small", "", `from step ${step}`));
    return element("div", `card ${number === active ? className : ""}`, title, element("div", "frames", ...drawFrames(stack)));
  });
  if (count > numbers.length) cards.push(element("p", "empty", `… and ${count - numbers.length} earlier`));
  fill($("captured"), cards);
}

/** @param {number} [number] */
export function showStep(number = stepper.step) {
  const { steps, captures } = recording();
  stepper.step = within(number, steps.length);
  const step = steps[stepper.step];
  $("slider").value = stepper.step;
  $("position").textContent = `step ${stepper.step} of ${steps.length - 1}`;
  $("words").textContent = step.words || "";
  $("words").hidden = stepper.fine;
  $("formal").hidden = !(stepper.fine || stepper.formal);
  $("rule").textContent = step.rule;
  $("transition").textContent = recordedText(step.transition);
  $("control").textContent = (step.phase === "return" ? "⇒ " : "") + step.control;
  for (const id of ["store", "variables"]) fill($(id), step[id].map((cell) => element("span", "cell", cell)));
  $("output").textContent = steps.slice(0, stepper.step + 1).map((one) => one.output).join("").trimEnd();

  const captured = captures.map((capture) => capture.step).lastIndexOf(stepper.step) + 1;
  const className = step.thrown ? "throwing" : captured ? "capturing" : "";
  $("event").className = className;
  $("event").textContent =
    step.thrown ? `The stack is replaced by continuation ${step.thrown}.` :
    captured ? `The stack is captured as continuation ${captured}.` :
    step.phase === "halt" ? "The run is over." : "The stack, innermost frame first.";
  drawStacks(step, className);
  drawCaptured(step.thrown || captured, className);
  // At the start and the end the control is the whole program, which there is no use in lighting up.
  paint("current", stepper.step === 0 || step.phase === "halt" ? null : step.range);
}

/** Sets the stepper to a recording. @param {boolean} fine @param {number} number */
export function showRun(fine = stepper.fine, number = 0) {
  stepper.fine = fine;
  const { steps, ending } = recording();
  $("grain").setAttribute("aria-pressed", fine);
  $("slider").max = steps.length - 1;
  fill($("ticks"), jumps().map((at) => {
    const tick = element("i", steps[at].thrown ? "thrown" : "");
    tick.style.left = `${(100 * at) / (steps.length - 1)}%`;
    return tick;
  }));
  $("next-jump").hidden = $("ticks").children.length === 0;
  $("ending").hidden = ending === null;
  $("ending").textContent = ending;
  showStep(number);
}

/** @param {number} by */
export function stepRun(by) {
  showStep(stepper.step + by);
}

/** @param {number} direction */
export function jump(direction) {
  const ahead = jumps().filter((number) => (number - stepper.step) * direction > 0);
  if (ahead.length > 0) showStep(ahead[direction > 0 ? 0 : ahead.length - 1]);
}

/** Between large and small steps, at the same moment of the run. */
export function changeGrain() {
  const moment = recording().steps[stepper.step].transitions;
  const others = state.program.run[stepper.fine ? "coarse" : "fine"].steps;
  showRun(!stepper.fine, others.filter((step) => step.transitions <= moment).length - 1);
}

export function toggleRule() {
  stepper.formal = !stepper.formal;
  $("show-rule").setAttribute("aria-pressed", stepper.formal);
  showStep();
}
