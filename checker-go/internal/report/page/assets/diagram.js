// @ts-check
// A few operations as a timeline: a row for each process, a span for each
// operation. It keeps the order of events but not their distances, so that a
// cause from a minute ago stands next to its effect.

const SPAN_HEIGHT = 38;
const CULPRIT_MARK = "◀ culprit";
/** The least room between two events, and between a span's end and the next start. */
const [EVENT_GAP, SPAN_GAP] = [14, 26];

/** @param {number} place */
const linesOf = (place) => (place === INITIAL ? ["initial value", data.initial] : [ops[place].name + remarkOn(place), ops[place].action]);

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
    const box = { x: 0, y: 0, width: Math.max(...linesOf(place).map(textWidth)) + 16, height: SPAN_HEIGHT };
    boxes.set(place, box);
    const [start, end] = place === INITIAL ? [-2, -1] : ops[place].events;
    const began = { at: start, place, box, ends: false };
    return isEndless(place) ? [began] : [began, { ...began, at: end, ends: true }];
  });
  let [nextStart, nextEnd, right] = [left, left, left];
  for (const { place, box, ends } of events.sort((a, b) => a.at - b.at)) {
    if (ends) box.width = Math.max(box.width, nextEnd - box.x);
    else box.x = place === INITIAL ? 1 : nextStart;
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
 * Stacks the boxes in rows, in their order, and returns the rows' names. A process
 * that carries on after a timeout overlaps itself, and takes a second row.
 * @param {Map<number, Box>} boxes
 * @param {number} rowHeight
 */
function assignRows(boxes, rowHeight) {
  /** @type {{process: number, taken: Box[]}[]} */
  const rows = [];
  for (const [place, box] of boxes) {
    const process = place === INITIAL ? INITIAL : ops[place].process;
    /** @param {Box} other */
    const isApart = (other) => other.x + other.width < box.x || box.x + box.width < other.x;
    let row = rows.findIndex((r) => r.process === process && r.taken.every(isApart));
    if (row < 0) row = rows.push({ process, taken: [] }) - 1;
    rows[row].taken.push(box);
    box.y = row * rowHeight;
  }
  return rows.map(({ process }) => data.processes[process] || "");
}

/**
 * @param {Box} at
 * @param {string} text
 * @param {"rank" | "culprit"} kind
 */
function badge(at, text, kind) {
  const shape = svg("g", { class: `badge ${kind}` },
    svg("rect", { ...at, rx: 4 }), svg("text", { x: at.x + at.width / 2, y: at.y + at.height / 2 }, text));
  return { at, shape };
}

/**
 * @param {Box} span
 * @param {string} rank
 */
const rankBadge = (span, rank) => badge({ x: span.x - 10, y: span.y - 9, width: textWidth(rank) + 10, height: 16 }, rank, "rank");

/**
 * Points at a span from its right or, with no room before the edge, from its left.
 * @param {Box} span
 */
function culpritBadge(span, edge = Infinity) {
  const at = { x: span.x + span.width + 5, y: span.y + span.height / 2 - 10, width: textWidth(CULPRIT_MARK) + 8, height: 20 };
  return at.x + at.width <= edge ? badge(at, CULPRIT_MARK, "culprit") : badge({ ...at, x: span.x - at.width - 5 }, "culprit ▶", "culprit");
}

/**
 * @param {number[]} places Their order is that of the rows.
 * @param {Arrow[]} arrows
 * @param {{rowHeight: number, culprit?: number, ranks?: Map<number, number>}} options
 */
function diagram(places, arrows, { rowHeight, culprit, ranks }) {
  // Spans tend to step down to the right, so the initial value is out of their way in the last row.
  const all = [...new Set([...places, ...arrows.flatMap(({ from, to }) => [from, to])])]
    .sort((a, b) => Number(a === INITIAL) - Number(b === INITIAL));
  const margin = Math.max(0, ...all.map((place) => (place === INITIAL ? 0 : textWidth(data.processes[ops[place].process])))) + 16;
  const { boxes, right } = spreadEvents(all, margin, culprit);
  const rows = assignRows(boxes, rowHeight);

  const obstacles = [...boxes.values(), { x: -1000, y: -1000, width: 1000 + margin - 10, height: 1e6 }];
  const shapes = [...boxes].map(([place, box]) => opShape(place, box, place === culprit ? "culprit" : "", linesOf(place)));
  const badges = [...boxes].flatMap(([place, box]) => {
    const rank = ranks && ranks.get(place);
    if (!rank && place !== culprit) return [];
    const { at, shape } = rank ? rankBadge(box, count(rank)) : culpritBadge(box);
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
  picture.style.maxWidth = width * 1.15 + "px";
  return html("div", { class: "diagram", style: `--least-width: ${width * 0.85}px` }, picture);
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
