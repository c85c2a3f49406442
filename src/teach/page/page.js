// Draws the data that page/mod.rs recorded. Text from the program is only ever put in text nodes.
// A range is [start, end] in the bytes of the source, or null.

const data = JSON.parse(document.getElementById("data").textContent);
const { steps, frames, captures, ending } = data.run;
const LAYOUTS = ["both", "code", "run"];
const MOST_CARDS = 12;

const $ = (id) => document.getElementById(id);
const root = document.documentElement;

const state = {
  step: 0,
  /** The range that is pointed at, and its place among the source's expressions if keys chose it. */
  pointed: null,
  expression: -1,
  layout: 0,
  scale: 1,
};

/** The pieces on show in each code panel, as { node, range }. */
const pieces = { source: [], translation: [] };

/** @param {string} tag @param {string} className @param {...(Node|string)} children */
function element(tag, className, ...children) {
  const node = document.createElement(tag);
  if (className) node.className = className;
  node.append(...children);
  return node;
}

/** Unlike replaceChildren, this takes any number of nodes. @param {Element} parent @param {Node[]} children */
function fill(parent, children) {
  parent.replaceChildren();
  children.forEach((child) => parent.append(child));
  return parent;
}

// Source and translation

/** Makes pointing at `node` light up `range`. @param {Element} node @param {?number[]} range */
function link(node, range) {
  if (range) node.dataset.range = range.join();
  return node;
}

/** @param {string} panel @param {Array[]} lines @param {function(Array): Array} read gives a class and an extent */
function drawCode(panel, lines, read) {
  pieces[panel] = [];
  const drawPiece = (piece) => {
    const [className, range] = read(piece);
    const node = link(element("span", className, piece[0]), piece[1]);
    if (range) pieces[panel].push({ node, range });
    return node;
  };
  fill($(panel), lines.map((line) => fill(element("div", ""), line.map(drawPiece))));
}

/** @param {string} name */
function showStyle(name) {
  const style = data.styles.find((one) => one.name === name);
  for (const button of $("styles").children) button.setAttribute("aria-pressed", button.value === name);
  $("style-name").textContent = name;
  $("counts").textContent = style.counts;
  drawCode("translation", style.lines, ([, range, className]) => [className, range]);
  fill($("notes"), style.notes.map(([words, range]) => {
    const note = link(element("li", "", words), range);
    if (range) note.tabIndex = 0;
    return note;
  }));
  paint("current", currentRange());
  paint("lit", state.pointed);
}

/** Gives a class to all that comes from `range`, and scrolls to it in every panel but `still`. */
function paint(className, range, still) {
  for (const [panel, all] of Object.entries(pieces)) {
    let first = null;
    for (const { node, range: [start, end] } of all) {
      const inside = range !== null && range[0] <= start && end <= range[1];
      node.classList.toggle(className, inside);
      if (inside && !first) first = node;
    }
    if (first && $(panel) !== still) reveal($(panel), first);
  }
}

/** @param {Element} box @param {Element} node */
function reveal(box, node) {
  const top = node.offsetTop - box.scrollTop;
  if (top < 0 || top + 2 * node.offsetHeight > box.clientHeight) box.scrollTop = node.offsetTop - box.clientHeight / 4;
}

/** @param {?number[]} range @param {Element} [still] */
function point(range, still) {
  if (String(range) === String(state.pointed)) return;
  state.pointed = range;
  paint("lit", range, still);
}

/** @param {Event} event */
function pointAt({ target }) {
  const linked = target.closest("[data-range]");
  point(linked && linked.dataset.range.split(",").map(Number), target.closest(".code"));
}

/** Moves through the source's expressions, each before its parts. @param {number} by */
function walk(by) {
  const all = data.source.expressions;
  if (all.length === 0) return;
  state.expression = Math.max(0, Math.min(all.length - 1, state.expression + by));
  point(all[state.expression]);
}

// The run

/** At the start and the end the control is the whole program, which there is no use in lighting up. */
function currentRange() {
  const step = steps[state.step];
  return state.step === 0 || step.phase === "halt" ? null : step.range;
}

/** @param {number} number @param {string} className */
function drawFrame(number, className) {
  const [before, after, range] = frames[number];
  return link(element("li", className, before, element("span", "hole", "[]"), after), range);
}

/** @param {{frames: number[], more: number}} stack */
function drawStack(stack) {
  const base = stack.more > 0 ? `… and ${stack.more} more frames` : "the end of the program";
  return [...stack.frames.map((number) => drawFrame(number, "frame")), element("li", "base", base)];
}

/** The frames that a throw abandons: those of `before` that are not the outer ones of `after`. */
function dropped(before, after) {
  const [old, kept] = [[...before.frames], [...after.frames]];
  while (old.length > 0 && old[old.length - 1] === kept.pop()) old.pop();
  return old;
}

/** The captured continuations so far, with the one in play first, and then the latest. */
function drawCaptured(active, className) {
  const count = captures.filter((capture) => capture.step <= state.step).length;
  const latest = Array.from({ length: Math.min(count, MOST_CARDS) }, (_, index) => count - index);
  const numbers = active ? [active, ...latest.filter((number) => number !== active)] : latest;
  const cards = numbers.map((number) => {
    const { step, stack } = captures[number - 1];
    const title = element("h3", "", `#<continuation ${number}>`, element("small", "", `from step ${step}`));
    return element("div", `card ${number === active ? className : ""}`, title, element("ol", "frames", ...drawStack(stack)));
  });
  if (count === 0) cards.push(element("p", "empty", "Nothing yet: call/cc will put a copy of the continuation here."));
  if (count > numbers.length) cards.push(element("p", "empty", `… and ${count - numbers.length} earlier`));
  fill($("captured"), cards).scrollTop = 0;
}

/** @param {number} number */
function showStep(number) {
  state.step = Math.max(0, Math.min(steps.length - 1, number));
  const step = steps[state.step];
  $("slider").value = state.step;
  $("position").textContent = `step ${state.step} of ${steps.length - 1}`;
  for (const id of ["rule", "transition", "control"]) $(id).textContent = step[id];
  $("phase").textContent = step.phase === "halt" ? "result" : step.phase;
  for (const id of ["store", "variables"]) fill($(id), step[id].map((cell) => element("span", "cell", cell)));
  $("output").textContent = steps.slice(0, state.step + 1).map((one) => one.output).join("").trimEnd();

  const captured = captures.map((capture) => capture.step).lastIndexOf(state.step) + 1;
  const className = step.thrown ? "throwing" : captured ? "capturing" : "";
  const abandoned = step.thrown ? dropped(steps[state.step - 1].stack, step.stack) : [];
  $("event").className = className;
  $("event").textContent =
    step.thrown ? `replaced by continuation ${step.thrown}` :
    captured ? `captured as continuation ${captured}` : "innermost frame first";
  $("stack").className = `frames scrolls ${className}`;
  fill($("stack"), [...abandoned.map((frame) => drawFrame(frame, "dropped")), ...drawStack(step.stack)]).scrollTop = 0;
  reveal($("stack"), $("stack").children[abandoned.length]);
  drawCaptured(step.thrown || captured, className);
  paint("current", currentRange());
}

/** The steps that capture or throw. */
const captureSteps = new Set(captures.map((capture) => capture.step));
const jumps = [...steps.keys()].filter((number) => steps[number].thrown || captureSteps.has(number));

/** @param {number} direction */
function jump(direction) {
  const ahead = jumps.filter((number) => (number - state.step) * direction > 0);
  if (ahead.length > 0) showStep(ahead[direction > 0 ? 0 : ahead.length - 1]);
}

// The controls

/** @param {boolean} dark */
function setTheme(dark) {
  root.dataset.theme = dark ? "dark" : "light";
  $("theme").textContent = dark ? "Light" : "Dark";
}

/** @param {number} factor */
function zoom(factor) {
  state.scale = Math.max(0.6, Math.min(2.5, state.scale * factor));
  root.style.setProperty("--scale", state.scale);
}

function nextLayout() {
  state.layout = (state.layout + 1) % LAYOUTS.length;
  document.querySelector("main").dataset.layout = LAYOUTS[state.layout];
  $("layout").textContent = `View: ${LAYOUTS[state.layout]}`;
}

const stride = (event) => (event.shiftKey ? 10 : 1);

/** Each action with its button, if it has one, and its keys. */
const ACTIONS = [
  ["first", ["Home"], () => showStep(0)],
  [null, ["End"], () => showStep(steps.length)],
  ["back", ["ArrowLeft"], (event) => showStep(state.step - stride(event))],
  ["forward", ["ArrowRight"], (event) => showStep(state.step + stride(event))],
  ["next-jump", ["n", "N"], () => jump(1)],
  [null, ["p", "P"], () => jump(-1)],
  [null, ["ArrowUp"], (event) => walk(-stride(event))],
  [null, ["ArrowDown"], (event) => walk(stride(event))],
  [null, ["Escape"], () => point(null)],
  ["layout", ["v", "V"], nextLayout],
  ["theme", ["t", "T"], () => setTheme(root.dataset.theme !== "dark")],
  ["larger", ["+", "="], () => zoom(1.1)],
  ["smaller", ["-"], () => zoom(1 / 1.1)],
  ["help", ["?"], () => $("keys").showModal()],
  ...data.styles.map(({ name }, index) => [null, [String(index + 1)], () => showStyle(name)]),
];

/** @param {KeyboardEvent} event */
function onKey(event) {
  const action = ACTIONS.find(([, keys]) => keys.includes(event.key));
  if (!action || event.ctrlKey || event.metaKey || event.altKey || $("keys").open) return;
  event.preventDefault();
  action[2](event);
}

function start() {
  document.title = `${data.name} in continuation-passing style`;
  $("name").textContent = data.name;
  setTheme(matchMedia("(prefers-color-scheme: dark)").matches);
  fill($("styles"), data.styles.map(({ name }, index) => {
    const button = Object.assign(element("button", "", name), { value: name, title: `Key ${index + 1}` });
    button.addEventListener("click", () => showStyle(name));
    return button;
  }));
  for (const [id, , action] of ACTIONS) if (id) $(id).addEventListener("click", action);
  document.addEventListener("keydown", onKey);
  document.body.addEventListener("mouseover", pointAt);
  $("notes").addEventListener("focusin", pointAt);

  $("slider").max = steps.length - 1;
  $("slider").addEventListener("input", () => showStep(Number($("slider").value)));
  fill($("ticks"), jumps.map((number) => {
    const tick = element("i", steps[number].thrown ? "thrown" : "");
    tick.style.left = `${(100 * number) / (steps.length - 1)}%`;
    return tick;
  }));
  $("next-jump").hidden = $("captured-panel").hidden = jumps.length === 0;
  $("ending").hidden = ending === null;
  $("ending").textContent = ending;

  drawCode("source", data.source.lines, ([, , extent]) => ["", extent]);
  showStyle(data.first);
  // A link such as page.html#step=12 opens at that step.
  showStep(Number(new URLSearchParams(location.hash.slice(1)).get("step")) || 0);
}

start();
