// @ts-check
// The ordering under which a level holds, a few operations at a time.

/** @typedef {{picture: HTMLElement, lines: HTMLElement[]}} Sheet */

/** Says that each result has one source, as on a register. Otherwise it comes of many updates. */
const hasSources = data.model === "register" || data.model === "mutex";

/**
 * @param {number[][]} entries Each is an operation alone.
 * @param {number} first How many entries come before these.
 * @returns {Sheet}
 */
function totalSheet(entries, first) {
  const places = entries.flat();
  const picture = diagram(places, [], { rowHeight: 52, ranks: new Map(places.map((place, i) => [place, first + i + 1])) });
  const lines = places.map((place) => link(
    html("li", {}, html("code", {}, captionOf(place)), ` by ${data.processes[ops[place].process]}`), picture, [place]));
  return { picture, lines };
}

/**
 * @param {number[][]} entries Each is a reader and then its sources.
 * @param {[number, number][]} edges
 * @returns {Sheet}
 */
function partialSheet(entries, edges) {
  // With each source just above its reader, few arrows cross a row.
  const places = entries.flatMap(([reader, ...sources]) => [...sources, reader]);
  /** @type {Arrow[]} */
  const arrows = entries.flatMap(([reader, ...sources]) => sources.map((from) => ({ from, to: reader, label: hasSources ? "read by" : "put before" })));
  const extra = edges.filter(([, to]) => places.includes(to)).slice(0, entries.length * 2);
  const picture = diagram(places, [...arrows, ...extra.map(([from, to]) => ({ from, to, label: "put before" }))], { rowHeight: 84 });
  const lines = entries.map(([reader, ...sources]) => link(
    html("li", {}, html("code", {}, labelOf(reader)), hasSources ? " reads from " : " is put after ",
      html("code", {}, sources.map(labelOf).join(", ") || "the initial value")),
    picture, [reader, ...sources]));
  return { picture, lines };
}

/** @param {Ordering} ordering */
function drawOrdering(ordering) {
  const all = ordering.total ? ordering.order.map((place) => [place]) : ordering.reads;
  const [perSheet, noun] = ordering.total ? [8, "operations"] : [3, hasSources ? "readers" : "operations"];
  let entries = all;
  let first = 0;

  const sheet = html("div", { class: "beside" });
  const position = html("output");
  const slider = html("input", { type: "range", min: 0, "aria-label": "Place in the ordering" });
  const earlier = button("← Earlier", () => turnTo(first - perSheet));
  const later = button("Later →", () => turnTo(first + perSheet));

  /** @param {number} wanted */
  function turnTo(wanted) {
    const last = Math.max(0, entries.length - perSheet);
    first = Math.max(0, Math.min(wanted, last));
    const shown = entries.slice(first, first + perSheet);
    const { picture, lines } = ordering.total ? totalSheet(shown, first) : partialSheet(shown, ordering.edges);
    sheet.replaceChildren(html("div", { class: "stage" }, picture), html("ol", { class: "words proof", start: first + 1 }, ...lines));
    position.value = shown.length ? `${count(first + 1)} to ${count(first + shown.length)} of ${count(entries.length)} ${noun}` : `no ${noun}`;
    [slider.max, slider.value] = [String(last), String(first)];
    [earlier.disabled, later.disabled, slider.disabled] = [first === 0, first === last, last === 0];
  }
  slider.addEventListener("input", () => turnTo(Number(slider.value)));
  turnTo(0);

  const summary = ordering.total
    ? `Taken in the order of the green numbers, ${data.model === "register" ? "every read returns the latest value written" : "every result fits the state"}.`
    : hasSources
      ? "With each reader after the update that it read from, and the orderings that the level requires, no read is out of place."
      : "With the orderings that the level requires and those of the witness, each result comes of the updates before it. " +
        "Up to three are drawn for each operation.";
  const windowed = data.total > data.window[1] - data.window[0] ? " Only the part in this page's window of the history is shown." : "";
  return html("div", {},
    html("p", { class: "summary" }, summary + windowed),
    html("div", { class: "controls" }, earlier, slider, later, position,
      keyMenu((key) => {
        entries = all.filter(([place]) => key < 0 || ops[place].key === key);
        turnTo(0);
      }),
      finder((place) => {
        const own = entries.findIndex((entry) => entry[0] === place);
        const at = own >= 0 ? own : entries.findIndex((entry) => entry.includes(place));
        if (at >= 0) turnTo(at - Math.floor(perSheet / 2));
        return at >= 0;
      })),
    sheet);
}
