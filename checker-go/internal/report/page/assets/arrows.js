// @ts-check
// Labelled arrows between the spans of a diagram.

/** @typedef {{x: number, y: number}} Point */
/** @typedef {Point & {outward: number, toward: number}} Port Outward is -1 on a span's top and 1 on its bottom. */

const LABEL_HEIGHT = 20;

/**
 * Gives each end of each arrow its own point on the edge of its span.
 * @param {Arrow[]} arrows
 * @param {(place: number) => Box} boxOf
 * @returns {Port[][]}
 */
function ports(arrows, boxOf) {
  /** @type {Map<string, {box: Box, ports: Port[]}>} */
  const edges = new Map();
  const ends = arrows.map(({ from, to }) => [[from, to], [to, from]].map(([place, other]) => {
    const [box, otherBox] = [boxOf(place), boxOf(other)];
    // Within a row, arrows arch forwards over the top and backwards underneath.
    const outward = Math.sign(otherBox.y - box.y) || (boxOf(from).x < boxOf(to).x ? -1 : 1);
    const port = { x: 0, y: outward < 0 ? box.y : box.y + box.height, outward, toward: otherBox.x + otherBox.width / 2 };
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
 * @param {Port} from
 * @param {Port} to
 * @returns {Point[]} The four points of a Bézier curve.
 */
function curve(from, to) {
  const reach = from.outward === to.outward
    ? Math.min(62, 30 + Math.abs(to.x - from.x) / 12)
    : Math.min(60, Math.abs(to.y - from.y) * 0.6);
  const tip = { x: to.x, y: to.y + 7 * to.outward };
  return [from, { x: from.x, y: from.y + reach * from.outward }, { x: to.x, y: to.y + reach * to.outward }, tip];
}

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
 */
function labelBox(points, width, obstacles) {
  const spots = [0.5, 0.42, 0.58, 0.34, 0.66, 0.26, 0.74, 0.18, 0.82].flatMap((t) => [0.5, 0.1, 0.9].map((share) => {
    const { x, y } = along(points, t);
    const box = { x: x - width * share, y: y - LABEL_HEIGHT / 2, width, height: LABEL_HEIGHT };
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
  const ends = ports(arrows, boxOf);
  const curves = ends.map(([from, to]) => curve(from, to));
  /** @param {Arrow} arrow */
  const attributes = (arrow) => ({ class: arrow.contradiction ? "arrow contradiction" : "arrow", "data-step": arrow.step || 0 });

  const lines = arrows.map((arrow, i) => {
    const [start, ...rest] = curves[i].map(({ x, y }) => `${x} ${y}`);
    const to = ends[i][1];
    return svg("g", attributes(arrow),
      svg("path", { class: "line", d: `M${start}C${rest.join(" ")}` }),
      svg("path", { class: "head", d: `M${to.x} ${to.y}l-5 ${9 * to.outward}h10z` }));
  });
  const labels = arrows.flatMap((arrow, i) => {
    if (!arrow.label) return [];
    const number = arrow.step ? `${arrow.step}. ` : "";
    const otherLines = curves.filter((_, j) => j !== i).flatMap((points) =>
      [0.1, 0.25, 0.4, 0.5, 0.6, 0.75, 0.9, 1].map((t) => ({ ...along(points, t), width: 3, height: 3 })));
    const box = labelBox(curves[i], (number + arrow.label).length * 6.7 + 14, [...obstacles, ...otherLines]);
    obstacles.push(box);
    return svg("g", attributes(arrow),
      svg("rect", { ...box, rx: LABEL_HEIGHT / 2 }),
      svg("text", { x: box.x + box.width / 2, y: box.y + box.height / 2 }, svg("tspan", {}, number), arrow.label));
  });
  return [...lines, ...labels];
}
