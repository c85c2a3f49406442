// The controls, and the start of the page.

import { drawSource, point, pointAt, walk } from "./code.js";
import { $, drawChoices, markChosen, state } from "./dom.js";
import { startEditor } from "./editor.js";
import { changeGrain, jump, showRun, showStep, stepRun, toggleRule } from "./run.js";
import { VIEWS, showView, stepView } from "./views.js";

const STYLES = ["plotkin", "brack", "one-pass", "selective"];
const LAYOUTS = ["both", "code", "run"];

const root = document.documentElement;
const looks = { layout: 0, scale: 1 };

/** @param {string} name */
function chooseStyle(name) {
  state.style = STYLES.indexOf(name);
  markChosen("styles", name);
  $("style-name").textContent = name;
  if (!state.program) return;
  showView();
  showStep();
}

/** @param {object} program */
function showProgram(program) {
  state.program = program;
  drawSource(program.source);
  point(null);
  showRun();
  showView();
}

/** @param {boolean} dark */
function setTheme(dark) {
  root.dataset.theme = dark ? "dark" : "light";
  $("theme").textContent = dark ? "Light" : "Dark";
}

/** @param {number} factor */
function zoom(factor) {
  looks.scale = Math.max(0.6, Math.min(2.5, looks.scale * factor));
  root.style.setProperty("--scale", looks.scale);
}

function nextLayout() {
  looks.layout = (looks.layout + 1) % LAYOUTS.length;
  document.querySelector("main").dataset.layout = LAYOUTS[looks.layout];
  $("layout").textContent = `View: ${LAYOUTS[looks.layout]}`;
}

const stride = (event) => (event.shiftKey ? 10 : 1);

/** An action that waits until there is a program. @param {Function} action */
const onProgram = (action) => (argument) => state.program && action(argument);

/** Each action with its button, if it has one, and its keys. */
const ACTIONS = [
  ...[
    ["first", ["home"], () => showStep(0)],
    [null, ["end"], () => showStep(Infinity)],
    ["back", ["arrowleft"], (event) => stepRun(-stride(event))],
    ["forward", ["arrowright"], (event) => stepRun(stride(event))],
    ["next-jump", ["n"], () => jump(1)],
    [null, ["p"], () => jump(-1)],
    ["show-rule", ["r"], toggleRule],
    ["grain", ["f"], changeGrain],
    ["part-back", ["["], () => stepView(-1)],
    ["part-forward", ["]"], () => stepView(1)],
    [null, ["arrowup"], (event) => walk(-stride(event))],
    [null, ["arrowdown"], (event) => walk(stride(event))],
    ...VIEWS.map(([view, , key]) => [null, [key], () => showView(view)]),
  ].map(([id, keys, action]) => [id, keys, onProgram(action)]),
  [null, ["escape"], () => point(null)],
  [null, ["e"], () => $("editor").focus()],
  ["layout", ["v"], nextLayout],
  ["theme", ["t"], () => setTheme(root.dataset.theme !== "dark")],
  ["larger", ["+", "="], () => zoom(1.1)],
  ["smaller", ["-"], () => zoom(1 / 1.1)],
  ["help", ["?"], () => $("keys").showModal()],
  ...STYLES.map((name, index) => [null, [String(index + 1)], () => chooseStyle(name)]),
];

/** @param {KeyboardEvent} event */
function onKey(event) {
  const key = event.key.toLowerCase();
  if (event.target === $("editor")) {
    if (key === "escape") $("forward").focus();
    return;
  }
  // The menu and a panel that has the focus need the vertical arrows themselves.
  if (["arrowup", "arrowdown"].includes(key) && event.target.matches("select, #translation, #stack, #state")) return;
  const action = ACTIONS.find(([, keys]) => keys.includes(key));
  if (!action || event.ctrlKey || event.metaKey || event.altKey || $("keys").open) return;
  event.preventDefault();
  action[2](event);
}

/** @param {{first: string, program: ?object, lessons: ?string[][]}} data */
function start({ first, program, lessons }) {
  setTheme(matchMedia("(prefers-color-scheme: dark)").matches);
  drawChoices("styles", STYLES.map((name, index) => [name, name, String(index + 1)]), chooseStyle);
  drawChoices("views", VIEWS, onProgram(showView));
  chooseStyle(first);
  for (const [id, , action] of ACTIONS) if (id) $(id).addEventListener("click", action);
  document.addEventListener("keydown", onKey);
  document.body.addEventListener("mouseover", pointAt);
  $("editor").addEventListener("mousemove", pointAt);
  for (const id of ["notes", "messages"]) $(id).addEventListener("focusin", pointAt);
  $("slider").addEventListener("input", onProgram(() => showStep(Number($("slider").value))));
  if (lessons) return startEditor(lessons, showProgram);

  document.title = `${program.name} in continuation-passing style`;
  $("name").textContent = program.name;
  showProgram(program);
  // A link such as page.html#move=3 opens at that step, and one such as page.html#step=12 at that small step.
  const asked = new URLSearchParams(location.hash.slice(1));
  showRun(asked.has("step"), Number(asked.get("step") || asked.get("move")) || 0);
}

start(JSON.parse($("data").textContent));
