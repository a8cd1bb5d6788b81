// @ts-check
// Draws a stretch of the history to scale.

const LANES_TOP = 40;
/** With more operations in view than this, they are drawn as a few paths and not one shape each. */
const MOST_SHAPES = 800;
/** With more processes than this, those that never overlap share a lane. */
const MOST_OWN_LANES = 32;

const browsable = Array.from({ length: data.window[1] - data.window[0] }, (_, i) => data.window[0] + i);

/** The stretch in which each process was at work, in order of first appearance. */
const lives = (() => {
  /** @type {Map<number, Extent>} */
  const found = new Map();
  for (const place of browsable) {
    const { process, events, times } = ops[place];
    const first = found.get(process) || ops[place];
    found.set(process, { events: [first.events[0], events[1]], times: [first.times[0], times[1]] });
  }
  return found;
})();

/** The processes of each lane. A timeout retires a process, so a long test has thousands. */
const lanes = (() => {
  /** @type {{processes: number[], busyUntil: number}[]} */
  const all = [];
  for (const [process, { events }] of lives) {
    const free = lives.size > MOST_OWN_LANES && all.find(({ busyUntil }) => busyUntil < events[0]);
    const lane = free || all[all.push({ processes: [], busyUntil: 0 }) - 1];
    lane.processes.push(process);
    lane.busyUntil = events[1];
  }
  return all.map(({ processes }) => processes).sort((a, b) => naturally(data.processes[a[0]], data.processes[b[0]]));
})();

const laneOf = new Map(lanes.flatMap((processes, lane) => processes.map((process) => [process, lane])));
const laneHeight = lanes.length > 16 ? 20 : 28;
const laneMargin = data.processes.reduce((widest, name) => Math.max(widest, textWidth(name)), 0) + (lives.size > lanes.length ? 30 : 12);

/** @typedef {(extent: Extent) => {x: number, width: number} | null} Scale Gives null for what is out of view. */

/**
 * @param {Pick<View, "axis" | "from" | "to">} view
 * @param {number} width
 * @returns {Scale}
 */
function scaleOf({ axis, from, to }, width) {
  /** @param {number} at */
  const x = (at) => laneMargin + ((Math.max(from, Math.min(at, to)) - from) / (to - from)) * (width - laneMargin);
  return (extent) => {
    const [start, end] = extent[axis];
    return end < from || start > to ? null : { x: x(start), width: Math.max(1.5, x(end) - x(start)) };
  };
}

/**
 * Partitions, crashes and pauses each have a colour. Other faults share one.
 * @param {string} name
 */
function faultClass(name) {
  return ["partition", "crash", "pause"].includes(name) ? `fault fault-${name}` : "fault";
}

/** The legend's entries for the kinds of fault that this history has. */
function faultLegend() {
  const kinds = new Map(data.faults.map(({ name }) => [faultClass(name), name]));
  return [...kinds].map(([kind, name]) => [kind, kind === "fault" ? "nemesis active" : name]);
}

/**
 * @param {Scale} scale
 * @param {number} y
 * @param {number} height
 * @param {boolean} labelled
 */
function shadeFaults(scale, y, height, labelled) {
  return data.faults.flatMap((fault) => {
    const at = scale(fault);
    if (!at) return [];
    const shade = svg("g", { class: faultClass(fault.name) }, svg("rect", { ...at, y, height }));
    if (!labelled) return shade;
    const tab = svg("g", {}, svg("rect", { ...at, y, height: 18 }),
      textWidth(fault.name) < at.width && svg("text", { x: at.x + 4, y: y + 9 }, fault.name));
    return fill(shade, {}, [explain(tab, () => `nemesis: ${fault.name}\n${fault.detail}`.trim())]);
  });
}

/**
 * @param {View} view
 * @param {Scale} scale
 * @param {number} width
 * @param {number} height
 */
function drawTicks({ axis, from, to }, scale, width, height) {
  const rough = Math.max(1, ((to - from) * 130) / width);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= rough) || 10);
  const ticks = svg("g", { class: "ticks" });
  for (let at = Math.ceil(Math.max(0, from) / step) * step; at <= to; at += step) {
    const point = scale({ events: [at, at], times: [at, at] });
    if (!point) continue;
    const label = axis === "times" ? seconds(at, step) : `event ${count(at)}`;
    fill(ticks, {}, [svg("path", { d: `M${point.x} 4V${height}` }), point.x + textWidth(label) < width && svg("text", { x: point.x + 4, y: 10 }, label)]);
  }
  return ticks;
}

/**
 * Draws many operations as one path of each kind, skipping those that a pixel already covers.
 * @param {[number, Box][]} spans
 */
function drawCrowd(spans) {
  /** @type {Map<string, string[]>} */
  const paths = new Map();
  /** @type {Map<number, number>} */
  const coveredUntil = new Map();
  for (const [place, { x, y, width, height }] of spans) {
    if (x + width < (coveredUntil.get(y) || 0) + 1) continue;
    coveredUntil.set(y, x + width);
    const kind = `crowd ${ops[place].kind} ${ops[place].outcome}`;
    const path = paths.get(kind) || [];
    paths.set(kind, path);
    path.push(`M${x.toFixed(1)} ${y}h${width.toFixed(1)}v${height}H${x.toFixed(1)}z`);
  }
  const crowd = svg("g", {}, ...[...paths].map(([kind, path]) => svg("path", { class: kind, d: path.join("") })));
  crowd.addEventListener("pointermove", (event) => {
    const frame = /** @type {SVGSVGElement} */ (crowd.ownerSVGElement).getBoundingClientRect();
    const [x, y] = [event.clientX - frame.left, event.clientY - frame.top];
    const hit = spans.find(([, box]) => box.y <= y && y <= box.y + box.height && box.x - 1 <= x && x <= box.x + box.width + 1);
    tooltip(hit ? describe(hit[0]) : "", event.clientX, event.clientY);
  });
  crowd.addEventListener("pointerleave", () => tooltip(""));
  return crowd;
}

/**
 * Names a lane after the first of its processes that is in view.
 * @param {number[]} processes
 * @param {Scale} scale
 */
function laneName(processes, scale) {
  const seen = processes.filter((process) => processes.length === 1 || scale(/** @type {Extent} */ (lives.get(process))));
  return seen.length ? data.processes[seen[0]] + (seen.length > 1 ? " …" : "") : "";
}

/**
 * The fullest label of an operation that fits, or none.
 * @param {number} place
 * @param {number} width
 */
function labelWithin(place, width) {
  const { action } = ops[place];
  const labels = [captionOf(place), action, action.replace(/^(\w)\w* /, "$1 "), action.replace(/^(\w).*?=/, "$1 "), action[0]];
  return labels.filter((text) => textWidth(text) + 8 <= width).slice(0, 1);
}

/**
 * Fills the picture with the operations in view, and returns how many they are.
 * @param {SVGSVGElement} picture
 * @param {View} view
 * @param {number} width
 */
function drawLanes(picture, view, width) {
  const height = LANES_TOP + lanes.length * laneHeight + 4;
  const scale = scaleOf(view, width);
  /** @type {[number, Box][]} */
  const spans = [];
  for (const place of browsable) {
    const op = ops[place];
    const at = (view.key < 0 || op.key === view.key) && scale(op);
    if (!at) continue;
    const lane = laneOf.get(op.process) || 0;
    spans.push([place, { x: at.x, width: at.width, y: LANES_TOP + lane * laneHeight + 2, height: laneHeight - 4 }]);
  }
  const crowded = spans.length > MOST_SHAPES;
  const shapes = spans.filter(([place]) => !crowded || view.marked.has(place)).map(([place, box]) =>
    opShape(place, box, place === view.culprit ? "culprit" : view.marked.has(place) ? "marked" : "", labelWithin(place, box.width)));
  const names = lanes.map((processes, lane) => svg("g", { class: "row" },
    svg("text", { x: 0, y: LANES_TOP + (lane + 0.5) * laneHeight }, laneName(processes, scale))));
  const culprit = spans.filter(([place]) => place === view.culprit).map(([, box]) => culpritBadge(box, width).shape);

  picture.replaceChildren();
  fill(picture, { width, height }, [
    drawTicks(view, scale, width, height), ...shadeFaults(scale, LANES_TOP - 20, height - LANES_TOP + 20, true),
    ...names, crowded && drawCrowd(spans), ...shapes, ...culprit]);
  return spans.length;
}
