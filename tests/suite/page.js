// Appended to a page by page.rs: acts as a user would, and leaves a verdict on the root element.

const find = (selector) => document.querySelector(selector);
const all = (selector) => [...document.querySelectorAll(selector)];
const text = (selector) => all(selector).map((node) => node.textContent).join("");

/** @param {string} key @param {object} [modifiers] */
function press(key, modifiers) {
  document.body.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true, ...modifiers }));
}

/** Moves the mouse to the first piece of a panel that has this text. @param {string} panel @param {string} words */
function hover(panel, words) {
  const piece = all(`${panel} span`).find((node) => node.textContent === words);
  piece.dispatchEvent(new MouseEvent("mouseover", { bubbles: true }));
}

/** @param {*} got @param {*} expected */
function same(got, expected) {
  if (got !== expected) throw new Error(`expected ${expected}, got ${got}`);
}

/** WCAG's contrast ratio of two colours such as "rgb(1, 2, 3)". @param {string[]} colours */
function contrast(colours) {
  const linear = (value) => (value <= 10 ? value / 3294 : ((value / 255 + 0.055) / 1.055) ** 2.4);
  const [one, other] = colours.map((colour) => {
    const [red, green, blue] = colour.match(/\d+/g).map(linear);
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue + 0.05;
  });
  return Math.max(one / other, other / one);
}

const SCENARIOS = {
  pointing() {
    same(text("[aria-pressed=true]"), "one-pass");
    hover("#source", "2");
    same(text("#translation .lit"), "2");
    hover("#translation", "3");
    same(text("#source .lit"), "3");
    hover("#translation", "lambda");
    same(text("#source .lit"), "(f 2)");

    press("1");
    same(text("#style-name"), "plotkin");
    hover("#source", "2");
    same(/^\(\(lambda \((k\d+)\) \(\1 2\)\) ?\)$/.test(text("#translation .lit")), true);
    same(all("#translation .redex").length > 0, true);
    find("button[value=one-pass]").click();
    same(all("#translation .redex").length, 0);

    [1, 2, 3, 4].forEach(() => press("ArrowDown"));
    same(text("#source .lit"), "(f 2)");
    press("ArrowUp");
    same(text("#source .lit"), "1");
    press("Escape");
    same(text(".lit"), "");
    same(text("#ending").includes("free variable"), true);
  },

  stepping() {
    const stack = (kind) => all(`#stack .${kind}`).map((node) => node.textContent).join(" ");
    same(text("#rule"), "start");
    press("ArrowLeft");
    press("ArrowRight");
    same(`${text("#rule")} ${stack("frame")} ${find("#slider").value}`, "call ([] (call/cc (lambda (a) (+ (a 1) 2))) 3) 1");
    same(text("#source .current"), "+");
    press("n");
    same(`${text("#rule")} ${stack("frame")}`, "call/cc (+ [] 3)");
    same(text(".card.capturing .frame"), "(+ [] 3)");
    press("n");
    same(`${text("#rule")} ${stack("frame")}`, "throw (+ [] 3)");
    same(stack("dropped"), "(#<continuation 1> []) (+ [] 2)");
    same(text(".card.throwing .frame"), "(+ [] 3)");
    press("End");
    same(`${text("#control")} ${text("#output")}`, "4 4");
    find("#slider").value = 2;
    find("#slider").dispatchEvent(new Event("input"));
    same(`${text("#position").split(" of")[0]} ${all(".card").length} ${text("#output")}`, "step 2 0 ");
    same(find("#ending").hidden, true);

    press("1");
    const backgrounds = [0, 1].map(() => {
      press("t");
      const background = getComputedStyle(find("section")).backgroundColor;
      for (const node of all("#translation span, h2, small, dt")) {
        same(contrast([getComputedStyle(node).color, background]) >= 4.5, true);
      }
      return background;
    });
    same(contrast(backgrounds) > 10, true);
    same(document.documentElement.scrollHeight <= innerHeight && document.documentElement.scrollWidth <= innerWidth, true);
  },

  hostile() {
    for (const key of ["1", "2", "3", "4", "n", "End"]) {
      press(key);
      same(all("#injected, img").length, 0);
    }
    same(text("#source").includes("/script><b id=injected>"), true);
    same(text("#notes").includes("<b id=injected>"), true);
    same(text("#output").startsWith("<img src=x"), true);
  },

  cut() {
    same(text("#ending"), "The run is cut at 900 steps.");
    same(find("#ending").offsetHeight > 0, true);
    press("ArrowRight", { shiftKey: true });
    same(text("#position"), "step 10 of 900");
    press("End");
    same(/^… and \d+ more frames$/.test(text("#stack .base")), true);
  },
};

/** @param {string} name */
export function play(name) {
  try {
    SCENARIOS[name]();
    document.documentElement.dataset.verdict = "passed";
  } catch (error) {
    document.documentElement.dataset.verdict = error.stack;
  }
}
