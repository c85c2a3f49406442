// The live page's editor, which lies over the source and sends what is typed to the server.

import { drawNotes, drawSource } from "./code.js";
import { $, element, fill } from "./dom.js";

/** How long the typing must pause, in milliseconds. */
const PAUSE = 250;

/** The server works on one text at a time: `busy` while it does. */
const editing = { timer: 0, busy: false, show: null };

/** @param {string} text */
async function ask(text) {
  const failure = (words) => ({ failure: [[words, null, "error"]] });
  try {
    const response = await fetch("explain", { method: "POST", body: text });
    return response.ok ? await response.json() : failure(await response.text());
  } catch (error) {
    return failure("The server does not answer. Is brack-to-cake serve still running?");
  }
}

async function send() {
  if (editing.busy) return;
  const text = $("editor").value;
  editing.busy = true;
  const answer = await ask(text).finally(() => (editing.busy = false));
  if (text !== $("editor").value) return send();
  if (answer.styles) editing.show(answer);
  else if (answer.source) drawSource(answer.source);
  else drawNotes("messages", answer.failure);
  // After an error, the other panels still show the last program that had none.
  document.querySelector("main").classList.toggle("stale", !answer.styles);
  $("sheet").setAttribute("aria-busy", false);
}

/** @param {number} pause */
function changed(pause) {
  const text = $("editor").value;
  sessionStorage.setItem("program", text);
  const earlier = [...$("messages").children];
  drawSource({ lines: text.split("\n").map((line) => [[line, null, null]]), messages: [] });
  fill($("messages"), earlier);
  $("sheet").setAttribute("aria-busy", true);
  clearTimeout(editing.timer);
  editing.timer = setTimeout(send, pause);
}

/** A new line starts under the innermost bracket that is open, two columns in. @param {KeyboardEvent} event */
function indent(event) {
  if (event.key !== "Enter" || event.isComposing) return;
  const before = $("editor").value.slice(0, $("editor").selectionStart);
  const open = [];
  for (const { 0: token, index } of before.matchAll(/#\\.|"(?:\\.|[^"\\])*"|;.*|[()[\]]/g)) {
    if (token === "(" || token === "[") open.push(index - before.lastIndexOf("\n", index) + 1);
    if (token === ")" || token === "]") open.pop();
  }
  // Unlike a change of the value, this can be undone.
  if (document.execCommand("insertText", false, `\n${" ".repeat(open.pop() || 0)}`)) event.preventDefault();
}

/** @param {string[][]} lessons each a title and a program @param {function(object): void} show */
export function startEditor(lessons, show) {
  editing.show = show;
  $("name").hidden = true;
  $("editor").hidden = $("lessons").hidden = false;
  $("sheet").removeAttribute("tabindex");
  $("source").className = "edited";
  $("source").setAttribute("aria-hidden", true);
  $("source-hint").textContent = "type here; Esc gives the keys back to the stepper";
  fill($("lessons"), [["Examples…", ""], ...lessons].map(([title, value]) => Object.assign(element("option", "", title), { value })));
  $("lessons").addEventListener("change", () => {
    if ($("lessons").value === "") return;
    $("editor").value = $("lessons").value;
    changed(0);
  });
  $("editor").addEventListener("input", () => {
    $("lessons").value = "";
    changed(PAUSE);
  });
  $("editor").addEventListener("keydown", indent);
  $("editor").value = sessionStorage.getItem("program") || lessons[0][1];
  changed(0);
}
