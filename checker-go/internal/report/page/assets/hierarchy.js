// @ts-check
// The levels, strongest on the left, with an arrow to each that one implies.

/** @type {Record<Answer, string>} */
const SHAPES = {
  holds: "M10 1a9 9 0 1 0 0 18a9 9 0 1 0 0-18",
  violated: "M2 2h16v16H2z",
  unknown: "M10 0l10 10-10 10L0 10z",
};

/** @type {Record<Answer, string>} */
const GLYPHS = {
  holds: "M5.5 10.5l3 3 6-7",
  violated: "M6 6l8 8M14 6l-8 8",
  unknown: "M7.5 8a2.5 2.5 0 1 1 2.5 2.5v1M10 14.4v.2",
};

/** @param {Answer} answer */
function mark(answer) {
  return svg("svg", { class: `mark ${answer}`, viewBox: "0 0 20 20", "aria-hidden": "true" },
    svg("path", { class: "shape", d: SHAPES[answer] }),
    svg("path", { class: "glyph", d: GLYPHS[answer] }));
}

/** @param {Level} level */
function levelButton(level) {
  const strongest = data.strongest.includes(level.name) ? ", strongest" : "";
  const element = html("button", { type: "button", class: `level ${level.answer}`, "data-level": level.name, title: level.meaning },
    mark(level.answer),
    html("span", {}, html("b", {}, level.name), html("small", {}, level.answer + strongest)));
  element.style.gridArea = `${level.row + 1} / ${level.column + 1}`;
  return element;
}

/**
 * @param {HTMLElement} from
 * @param {HTMLElement} to
 */
function implication(from, to) {
  /** @param {HTMLElement} e */
  const middle = (e) => e.offsetTop + e.offsetHeight / 2;
  const [x1, y1, x2, y2] = [from.offsetLeft + from.offsetWidth, middle(from), to.offsetLeft - 1, middle(to)];
  // An arrow changes rows in one gap between columns, and does its travelling
  // in the outer row, where the fewest levels stand.
  const center = /** @type {HTMLElement} */ (from.offsetParent).offsetHeight / 2;
  const bend = Math.abs(y1 - center) > Math.abs(y2 - center) ? x2 - 24 : x1;
  return svg("path", {
    d: `M${x1} ${y1}H${bend}C${bend + 12} ${y1} ${bend + 6} ${y2} ${bend + 18} ${y2}H${x2}m-5 -4l5 4l-5 4`,
  });
}

/**
 * Draws the hierarchy, and returns a function that chooses a level.
 * @param {(level: Level) => void} show
 */
function drawHierarchy(show) {
  const buttons = data.levels.map(levelButton);
  const arrows = svg("svg", { class: "implications", "aria-hidden": "true" });
  const grid = html("div", { class: "levels" }, arrows, ...buttons);
  byId("hierarchy").append(grid);
  if (buttons.length > 1) byId("hierarchy").append(html("p", { class: "note" }, "Each level implies those that it points to. Choose one to see why it holds or fails."));

  const connect = () => arrows.replaceChildren(
    ...data.levels.flatMap((level, i) => level.weaker.map((weaker) => implication(buttons[i], buttons[weaker]))));
  connect();
  new ResizeObserver(connect).observe(grid);

  /** @param {Level} chosen */
  const choose = (chosen) => {
    data.levels.forEach((level, i) => buttons[i].setAttribute("aria-pressed", String(level === chosen)));
    show(chosen);
  };
  data.levels.forEach((level, i) => buttons[i].addEventListener("click", () => choose(level)));
  return choose;
}
