// @ts-check
// Labelled arrows between the spans of a diagram.

/** @typedef {{x: number, y: number}} Point */
/** @typedef {Point & {outward: number, toward: number}} Port Outward is -1 on a span's top and 1 on its bottom. */

const LABEL_HEIGHT = 20;

/**
 * Gives each end of each arrow its own point on the edge of its span.
 * @param {Arrow[]} arrows
 * @param {(place: number) => Box} boxOf
 * @param {number[]} sides The side to which each arrow swings.
 * @returns {Port[][]}
 */
function ports(arrows, boxOf, sides) {
  /** @type {Map<string, {box: Box, ports: Port[]}>} */
  const edges = new Map();
  const lastRow = Math.max(...arrows.flatMap(({ from, to }) => [boxOf(from).y, boxOf(to).y]));
  const ends = arrows.map(({ from, to }, i) => [[from, to], [to, from]].map(([place, other]) => {
    const [box, otherBox] = [boxOf(place), boxOf(other)];
    // Within a row, arrows arch forwards over the top and backwards underneath.
    // The last row has more room below, so there it is the other way round.
    const forwards = box.y > 0 && box.y === lastRow ? 1 : -1;
    const outward = Math.sign(otherBox.y - box.y) || (boxOf(from).x < boxOf(to).x ? forwards : -forwards);
    // An arch takes the nearest corner, and a swing the next on its side, so that neither crosses the rest.
    const side = otherBox.y === box.y ? 2 * Math.sign(otherBox.x - box.x) : sides[i];
    const toward = otherBox.x + otherBox.width / 2 + side * 1e6;
    const port = { x: 0, y: outward < 0 ? box.y : box.y + box.height, outward, toward };
    const edge = edges.get(`${place} ${outward}`) || { box, ports: [] };
    edges.set(`${place} ${outward}`, edge);
    edge.ports.push(port);
    return port;
  }));
  for (const edge of edges.values()) {
    edge.ports.sort((a, b) => a.toward - b.toward);
    const share = edge.box.width / edge.ports.length;
    edge.ports.forEach((port, i) => {
      const left = edge.box.x + i * share;
      port.x = Math.max(left + share * 0.2, Math.min(port.toward, left + share * 0.8));
    });
  }
  return ends;
}

/**
 * @param {Port[]} ends
 * @param {number} side Is 0 for the direct way, and -1 or 1 to swing to the left or right.
 * @returns {Point[]} The four points of a Bézier curve.
 */
function curve([from, to], side) {
  const reach = from.outward === to.outward
    ? Math.min(40, 24 + Math.abs(to.x - from.x) / 16)
    : Math.min(60, Math.abs(to.y - from.y) * 0.6);
  const [leave, arrive] = [from.y + reach * from.outward, to.y + reach * to.outward];
  if (side === 0) return [from, { x: from.x, y: leave }, { x: to.x, y: arrive }, to];
  const corner = side * (to.x - from.x) > 0 ? { x: to.x, y: from.y + 12 * from.outward } : { x: from.x, y: arrive };
  return [from, corner, corner, to];
}

/**
 * Finds the side on which an arrow crosses the fewest spans.
 * @param {Port[]} ends
 * @param {Box[]} obstacles
 */
function clearestSide(ends, obstacles) {
  if (ends[0].outward === ends[1].outward) return 0;
  /** @param {number} side */
  const crossings = (side) => dots(curve(ends, side)).filter((dot) => obstacles.some((box) => overlap(dot, box) > 0)).length;
  return [0, 1, -1].reduce((best, side) => (crossings(side) < crossings(best) ? side : best));
}

/**
 * Stands in for a curve, less its ends, where overlaps are measured.
 * @param {Point[]} points
 * @returns {Box[]}
 */
const dots = (points) => Array.from({ length: 25 }, (_, i) => ({ ...along(points, (i + 3) / 30), width: 1, height: 1 }));

/**
 * @param {Point[]} points
 * @param {number} t
 * @returns {Point}
 */
function along([a, b, c, d], t) {
  const u = 1 - t;
  /** @param {"x" | "y"} k */
  const at = (k) => u * u * u * a[k] + 3 * u * u * t * b[k] + 3 * u * t * t * c[k] + t * t * t * d[k];
  return { x: at("x"), y: at("y") };
}

/**
 * @param {Box} a
 * @param {Box} b
 */
function overlap(a, b) {
  const width = Math.min(a.x + a.width, b.x + b.width) - Math.max(a.x, b.x) + 4;
  const height = Math.min(a.y + a.height, b.y + b.height) - Math.max(a.y, b.y) + 4;
  return Math.max(0, width) * Math.max(0, height);
}

/**
 * Finds the spot on a curve, nearest its middle, where a label hides the least.
 * @param {Point[]} points
 * @param {number} width
 * @param {Box[]} obstacles
 * @param {number} lift Moves the label off an arch, which it would otherwise hide.
 */
function labelBox(points, width, obstacles, lift) {
  const spots = [0.5, 0.42, 0.58, 0.34, 0.66, 0.26, 0.74, 0.18, 0.82].flatMap((t) => [0.5, 0.1, 0.9].map((share) => {
    const { x, y } = along(points, t);
    const box = { x: x - width * share, y: y + lift - LABEL_HEIGHT / 2, width, height: LABEL_HEIGHT };
    return { box, cost: obstacles.reduce((sum, obstacle) => sum + overlap(box, obstacle), share === 0.5 ? 0 : 20) };
  }));
  return spots.reduce((best, spot) => (spot.cost < best.cost ? spot : best)).box;
}

/**
 * Returns the lines and then the labels, so that no line crosses out a label.
 * @param {Arrow[]} arrows
 * @param {(place: number) => Box} boxOf
 * @param {Box[]} obstacles What labels should not hide. Each label is added.
 */
function drawArrows(arrows, boxOf, obstacles) {
  const sides = ports(arrows, boxOf, arrows.map(() => 0)).map((direct) => clearestSide(direct, obstacles));
  const ends = ports(arrows, boxOf, sides);
  const curves = ends.map((pair, i) => curve(pair, sides[i]));
  /** @param {Arrow} arrow */
  const attributes = (arrow) => ({ class: arrow.contradiction ? "arrow contradiction" : "arrow", "data-step": arrow.step || 0 });

  const lines = arrows.map((arrow, i) => {
    const [start, ...rest] = curves[i].map(({ x, y }) => `${x} ${y}`);
    const [, , control, to] = curves[i];
    const degrees = (Math.atan2(to.y - control.y, to.x - control.x) * 180) / Math.PI;
    return svg("g", attributes(arrow),
      svg("path", { class: "line", d: `M${start}C${rest.join(" ")}` }),
      svg("path", { class: "head", d: "M1 0l-10 -5v10z", transform: `translate(${to.x} ${to.y}) rotate(${degrees})` }));
  });
  const labels = arrows.flatMap((arrow, i) => {
    if (!arrow.label) return [];
    const number = arrow.step ? `${arrow.step}. ` : "";
    const otherLines = curves.filter((_, j) => j !== i).flatMap(dots);
    const [from, to] = ends[i];
    const lift = from.outward === to.outward ? (from.outward * LABEL_HEIGHT) / 2 : 0;
    const box = labelBox(curves[i], (number + arrow.label).length * 6.7 + 14, [...obstacles, ...otherLines], lift);
    obstacles.push(box);
    return svg("g", attributes(arrow),
      svg("rect", { ...box, rx: LABEL_HEIGHT / 2 }),
      svg("text", { x: box.x + box.width / 2, y: box.y + box.height / 2 }, svg("tspan", {}, number), arrow.label));
  });
  return [...lines, ...labels];
}
