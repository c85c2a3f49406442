// What browser.rs puts in every page, for the tests to look at it with.

window.testing = {
  /** @param {string} selector */
  all: (selector) => [...document.querySelectorAll(selector)].filter((node) => node.checkVisibility()),

  /** @param {string} selector */
  texts(selector) {
    return this.all(selector).map((node) => node.textContent);
  },

  /** The middle of the first element that has this text. @param {string} selector @param {string} words */
  middle(selector, words) {
    const node = this.all(selector).find((one) => one.textContent === words);
    node.scrollIntoView({ block: "nearest" });
    const { x, y, width, height } = node.getClientRects()[0];
    return [x + width / 2, y + height / 2];
  },

  /** Whether all that a selector finds is on the screen, with nothing over it. @param {string} selector */
  inSight(selector) {
    const isSeen = (node) => {
      const { left, top, right, bottom } = node.getBoundingClientRect();
      const isInside = left >= 0 && top >= 0 && right <= innerWidth && bottom <= innerHeight;
      return isInside && node.contains(document.elementFromPoint((left + right) / 2, (top + bottom) / 2));
    };
    return this.all(selector).length > 0 && this.all(selector).every(isSeen);
  },

  /** @param {string} selector */
  backgrounds(selector) {
    return this.all(selector).map((node) => getComputedStyle(node).backgroundColor);
  },

  /** The lowest of WCAG's contrast ratios between some text and its panel. @param {string} selector */
  contrast(selector) {
    const linear = (value) => (value <= 10 ? value / 3294 : ((value / 255 + 0.055) / 1.055) ** 2.4);
    const brightness = (colour) => {
      const [red, green, blue] = colour.match(/\d+/g).map(linear);
      return 0.2126 * red + 0.7152 * green + 0.0722 * blue + 0.05;
    };
    const panel = brightness(this.backgrounds("section")[0]);
    const inks = this.all(selector).map((node) => brightness(getComputedStyle(node).color));
    return Math.min(...inks.map((ink) => Math.max(ink / panel, panel / ink)));
  },
};
