// What all the scripts share. Text from the program is only ever put in text nodes.
// A range is [start, end] in the bytes of the source, or null.

/** @param {string} id */
export const $ = (id) => document.getElementById(id);

export const state = {
  /** What page/mod.rs recorded of the program on show. */
  program: null,
  /** The position of the style among the four. */
  style: 0,
};

/** @param {string} tag @param {string} className @param {...(Node|string)} children */
export function element(tag, className, ...children) {
  const node = document.createElement(tag);
  if (className) node.className = className;
  node.append(...children);
  return node;
}

/** Unlike replaceChildren, this takes any number of nodes. @param {Element} parent @param {Node[]} children */
export function fill(parent, children) {
  parent.replaceChildren();
  children.forEach((child) => parent.append(child));
  return parent;
}

/** Makes pointing at `node` light up `range`. @param {Element} node @param {?number[]} range */
export function link(node, range) {
  if (range) node.dataset.range = range.join();
  return node;
}

/** Scrolls `box` so that `node` is in sight. @param {Element} box @param {Element} node */
export function reveal(box, node) {
  const top = node.offsetTop - box.scrollTop;
  if (top < 0 || top + 2 * node.offsetHeight > box.clientHeight) box.scrollTop = node.offsetTop - box.clientHeight / 4;
}

/** @param {number} number @param {number} length */
export const within = (number, length) => Math.max(0, Math.min(length - 1, number));

/** Fills a group with buttons of which one is pressed. @param {string} id @param {string[][]} choices @param {Function} choose */
export function drawChoices(id, choices, choose) {
  fill($(id), choices.map(([value, label, key]) => {
    const button = Object.assign(element("button", "", label), { value, title: `Key ${key.toUpperCase()}` });
    button.addEventListener("click", () => choose(value));
    return button;
  }));
}

/** @param {string} id @param {string} value */
export function markChosen(id, value) {
  for (const button of $(id).children) button.setAttribute("aria-pressed", button.value === value);
}
