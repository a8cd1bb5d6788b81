// @ts-check
// A few operations as a timeline: a row for each process, a span for each
// operation. It keeps the order of events but not their distances, so that a
// cause from a minute ago stands next to its effect.

const SPAN_HEIGHT = 28;
const CULPRIT_MARK = "◀ culprit";
/** The least room between two events, and between a span's end and the next start. */
const [EVENT_GAP, SPAN_GAP] = [14, 26];

/**
 * Gives each operation a box that is wide enough for its label, and has yet to be given a row.
 * @param {number[]} places
 * @param {number} left
 * @param {number} [culprit] Is followed by room for its mark.
 */
function spreadEvents(places, left, culprit) {
  /** @type {Map<number, Box>} */
  const boxes = new Map();
  const events = places.flatMap((place) => {
    const box = { x: 0, y: 0, width: textWidth(captionOf(place)) + 18, height: SPAN_HEIGHT };
    boxes.set(place, box);
    const [start, end] = place === INITIAL ? [-2, -1] : ops[place].events;
    const began = { at: start, place, box, ends: false };
    return isEndless(place) ? [began] : [began, { ...began, at: end, ends: true }];
  });
  let [nextStart, nextEnd, right] = [left, left, left];
  for (const { place, box, ends } of events.sort((a, b) => a.at - b.at)) {
    if (ends) box.width = Math.max(box.width, nextEnd - box.x);
    else box.x = nextStart;
    const x = ends ? box.x + box.width : box.x;
    nextEnd = x + EVENT_GAP;
    nextStart = Math.max(nextStart, ends ? x + SPAN_GAP + (place === culprit ? textWidth(CULPRIT_MARK) : 0) : nextEnd);
    right = Math.max(right, box.x + box.width);
  }
  for (const [place, box] of boxes) if (isEndless(place)) box.width = right + EVENT_GAP - box.x;
  return { boxes, right: right + EVENT_GAP };
}

/** @param {number} place */
const isEndless = (place) => place !== INITIAL && ops[place].outcome === "info";

/**
 * Stacks the boxes in rows, and returns the rows' names. A process that carries
 * on after a timeout overlaps itself, and takes a second row.
 * @param {Map<number, Box>} boxes
 * @param {number} rowHeight
 */
function assignRows(boxes, rowHeight) {
  /** @type {{process: number, right: number}[]} */
  const rows = [];
  for (const [place, box] of boxes) {
    const process = place === INITIAL ? INITIAL : ops[place].process;
    let row = rows.findIndex((r) => r.process === process && r.right < box.x);
    if (row < 0) row = rows.push({ process, right: 0 }) - 1;
    rows[row].right = box.x + box.width;
    box.y = row * rowHeight;
  }
  return rows.map(({ process }) => data.processes[process] || "");
}

/**
 * Draws a tab on a span: a rank at its corner, or the culprit's mark after it.
 * @param {Box} box
 * @param {string} text
 * @param {"rank" | "culprit"} kind
 */
function badge(box, text, kind) {
  const width = text.length * 7 + 10;
  const at = kind === "rank"
    ? { x: box.x - 6, y: box.y - 11, width, height: 16 }
    : { x: box.x + box.width + 5, y: box.y + 4, width, height: 20 };
  const shape = svg("g", { class: `badge ${kind}` },
    svg("rect", { ...at, rx: 4 }), svg("text", { x: at.x + width / 2, y: at.y + at.height / 2 }, text));
  return { at, shape };
}

/**
 * @param {number[]} places
 * @param {Arrow[]} arrows
 * @param {{rowHeight: number, culprit?: number, ranks?: Map<number, number>}} options
 */
function diagram(places, arrows, { rowHeight, culprit, ranks }) {
  const all = [...new Set([...places, ...arrows.flatMap(({ from, to }) => [from, to])])].sort((a, b) => a - b);
  const margin = Math.max(0, ...all.map((place) => (place === INITIAL ? 0 : textWidth(data.processes[ops[place].process])))) + 16;
  const { boxes, right } = spreadEvents(all, margin, culprit);
  const rows = assignRows(boxes, rowHeight);

  const obstacles = [...boxes.values(), { x: -1000, y: -1000, width: 1000 + margin - 10, height: 1e6 }];
  const shapes = [...boxes].map(([place, box]) => opShape(place, box, place === culprit ? "culprit" : ""));
  const badges = [...boxes].flatMap(([place, box]) => {
    const rank = ranks && ranks.get(place);
    if (!rank && place !== culprit) return [];
    const { at, shape } = rank ? badge(box, count(rank), "rank") : badge(box, CULPRIT_MARK, "culprit");
    obstacles.push(at);
    return shape;
  });
  const drawn = drawArrows(arrows, (place) => /** @type {Box} */ (boxes.get(place)), obstacles);

  const used = obstacles.filter((box) => box.x > 0);
  const top = Math.min(-16, ...used.map((box) => box.y - 8));
  const bottom = Math.max(0, ...used.map((box) => box.y + box.height)) + 22;
  const width = Math.max(right, margin + 200, ...used.map((box) => box.x + box.width + 4));
  const picture = svg("svg", { class: "timeline", viewBox: `0 ${top} ${width} ${bottom + 22 - top}`, role: "group" },
    ...rows.map((name, row) => svg("g", { class: "row" },
      svg("text", { x: 0, y: row * rowHeight + SPAN_HEIGHT / 2 }, name),
      name !== "" && svg("path", { d: `M${margin - 8} ${row * rowHeight + SPAN_HEIGHT / 2}H${width}` }))),
    svg("g", { class: "axis" },
      svg("path", { d: `M${margin - 8} ${bottom}H${width - 1}m-6 -4l6 4l-6 4` }),
      svg("text", { x: margin - 8, y: bottom + 15 }, "real time, not to scale")),
    ...shapes, ...drawn, ...badges);
  // It may shrink or grow a little to fit. Past that it scrolls, and stays legible.
  picture.style.minWidth = width * 0.8 + "px";
  picture.style.maxWidth = width * 1.2 + "px";
  return html("div", { class: "diagram" }, picture);
}

/**
 * Dims all of a diagram but one step and its operations. With no places it undoes that.
 * @param {Element} picture
 * @param {number[]} places
 */
function spotlight(picture, places, step = -1) {
  for (const shape of picture.querySelectorAll(".op, .arrow")) {
    const lit = shape.matches(`[data-step="${step}"], .initial`) || places.some((place) => shape.matches(`[data-place="${place}"]`));
    shape.classList.toggle("dim", places.length > 0 && !lit);
  }
}

/**
 * Lets a line of text light up its part of a diagram, on hover and on focus.
 * @param {HTMLElement} line
 * @param {Element} picture
 * @param {number[]} places
 * @param {number} [step]
 */
function link(line, picture, places, step) {
  line.tabIndex = 0;
  for (const type of ["pointerenter", "focus"]) line.addEventListener(type, () => spotlight(picture, places, step));
  for (const type of ["pointerleave", "blur"]) line.addEventListener(type, () => spotlight(picture, []));
  return line;
}
