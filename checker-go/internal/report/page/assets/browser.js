// @ts-check
// The whole history: an overview of it all, and lanes that zoom and pan.

const OVERVIEW_HEIGHT = 40;

/**
 * The stretch of an axis that holds these operations, with a little to spare.
 * @param {number[]} places
 * @param {Axis} axis
 */
function stretchOf(places, axis, spare = 0.02) {
  let [from, to] = [Infinity, -Infinity];
  for (const place of places) {
    const [start, end] = ops[place][axis];
    [from, to] = [Math.min(from, start), Math.max(to, end < Infinity ? end : start)];
  }
  const margin = Math.max(1, (to - from) * spare);
  return { axis, from: from - margin, to: to + margin };
}

/**
 * Shows how busy the history is over its whole length, and where the view lies in it.
 * @param {SVGSVGElement} picture
 * @param {View} view
 * @param {ReturnType<typeof stretchOf>} whole
 * @param {number} width
 */
function drawOverview(picture, view, whole, width) {
  const scale = scaleOf(whole, width);
  const bars = new Array(Math.ceil(width / 3) + 1).fill(0);
  for (const place of browsable) {
    const at = (view.key < 0 || ops[place].key === view.key) && scale(ops[place]);
    if (at) bars[Math.floor(at.x / 3)]++;
  }
  const unit = (OVERVIEW_HEIGHT - 12) / Math.max(1, ...bars);
  const seen = scale({ events: [view.from, view.to], times: [view.from, view.to] });
  const culprit = isBrowsable(view.culprit) && scale(ops[view.culprit]);
  picture.replaceChildren();
  fill(picture, { width, height: OVERVIEW_HEIGHT }, [
    svg("g", { class: "row" }, svg("text", { x: 0, y: OVERVIEW_HEIGHT / 2 }, "overview")),
    ...shadeFaults(scale, 0, OVERVIEW_HEIGHT, false),
    svg("path", { class: "bars", d: bars.map((n, i) => (n ? `M${i * 3} ${OVERVIEW_HEIGHT}v${-Math.max(1, n * unit)}h3V${OVERVIEW_HEIGHT}z` : "")).join("") }),
    seen !== null && svg("rect", { class: "seen", x: seen.x - 3, width: seen.width + 2, y: 1, height: OVERVIEW_HEIGHT - 2 }),
    culprit ? svg("path", { class: "pin", d: `M${culprit.x} 12l-6 -11h12z` }) : false]);
}

/** @param {number} place */
const isBrowsable = (place) => data.window[0] <= place && place < data.window[1];

/**
 * Calls drag with the pointer's x and its change, from a press until its release.
 * @param {SVGSVGElement} picture
 * @param {(x: number, moved: number) => void} drag
 */
function onDrag(picture, drag) {
  picture.addEventListener("pointerdown", (press) => {
    if (press.button !== 0) return;
    let last = press.clientX;
    /** @param {PointerEvent} event */
    const move = (event) => {
      drag(event.clientX - picture.getBoundingClientRect().left, event.clientX - last);
      last = event.clientX;
    };
    const release = new AbortController();
    addEventListener("pointermove", move, { signal: release.signal });
    for (const type of ["pointerup", "pointercancel"]) addEventListener(type, () => release.abort(), { signal: release.signal });
    move(press);
  });
}

class HistoryBrowser {
  /** @param {HTMLElement} section */
  constructor(section) {
    this.whole = stretchOf(browsable, data.timed ? "times" : "events");
    /** @type {View} */
    this.view = { ...this.whole, key: -1, marked: new Set(), culprit: INITIAL };
    this.overview = svg("svg", { class: "timeline overview", "aria-hidden": "true" });
    this.lanes = svg("svg", { class: "timeline lanes", role: "group", tabindex: 0, "aria-label": "Operations by process" });
    this.frame = html("div", { class: "frame" }, this.lanes);
    this.status = html("output");
    this.keys = keyMenu((key) => this.show({ key }));
    this.section = fill(section, {}, [
      html("h2", {}, "The history"), windowNotice(), this.controls(), this.overview, this.frame, legend()]);
    section.hidden = false;
    this.listen();
  }

  controls() {
    return html("div", { class: "controls" },
      button("Zoom in", () => this.zoom(0.5)), button("Zoom out", () => this.zoom(2)), button("Show all", () => this.show(this.whole)),
      this.keys,
      data.timed && menu("Scale", [["times", "time"], ["events", "order of events"]], (axis) => this.rescale(/** @type {Axis} */ (axis))),
      finder((place) => {
        if (isBrowsable(place)) this.visit(place, true);
        return isBrowsable(place);
      }),
      this.status);
  }

  listen() {
    onDrag(this.overview, (x) => {
      const { view, whole } = this;
      this.pan((whole.from + this.share(x) * (whole.to - whole.from) - (view.from + view.to) / 2) / (view.to - view.from));
    });
    onDrag(this.lanes, (x, moved) => moved && this.pan(this.share(x - moved) - this.share(x)));
    this.lanes.addEventListener("wheel", (event) => {
      if (event.ctrlKey || event.metaKey) this.zoom(Math.exp(Math.max(-40, Math.min(event.deltaY, 40)) / 100), this.share(event.offsetX));
      else if (Math.abs(event.deltaX) > Math.abs(event.deltaY)) this.pan(event.deltaX / this.frame.clientWidth);
      else return;
      event.preventDefault();
    }, { passive: false });
    this.lanes.addEventListener("keydown", (event) => {
      const pan = { ArrowLeft: -0.25, ArrowRight: 0.25 }[event.key];
      const zoom = { "+": 0.5, "=": 0.5, "-": 2 }[event.key];
      if (event.ctrlKey || event.metaKey || event.altKey || !(pan || zoom)) return;
      this.lanes.focus();
      if (pan) this.pan(pan);
      if (zoom) this.zoom(zoom);
      event.preventDefault();
    });
    addEventListener("resize", () => this.show({}));
  }

  /**
   * How far across the lanes a pixel is, from 0 to 1.
   * @param {number} x
   */
  share(x) {
    return (x - laneMargin) / (this.frame.clientWidth - laneMargin);
  }

  /** @param {number} widths */
  pan(widths) {
    const { from, to } = this.view;
    this.show({ from: from + widths * (to - from), to: to + widths * (to - from) });
  }

  /** @param {number} factor */
  zoom(factor, pivot = 0.5) {
    const { from, to } = this.view;
    const length = Math.max(2, (to - from) * factor);
    const start = from + pivot * (to - from - length);
    this.show({ from: start, to: start + length });
  }

  /** @param {Axis} axis */
  rescale(axis) {
    const { from, to, axis: old } = this.view;
    const seen = browsable.filter((place) => from <= ops[place][old][0] && ops[place][old][0] <= to);
    this.whole = stretchOf(browsable, axis);
    this.show(seen.length ? stretchOf(seen, axis) : this.whole);
  }

  /**
   * Zooms to where typical operations around this one are wide enough to read, yet several show.
   * @param {number} place
   */
  visit(place, focus = false) {
    const { axis, key } = this.view;
    const around = browsable.slice(Math.max(0, place - data.window[0] - 50), place - data.window[0] + 50).map((near) => ops[near]);
    const spacing = (around[around.length - 1][axis][0] - around[0][axis][0]) / around.length;
    const lengths = around.map((op) => op[axis][1] - op[axis][0]).sort((a, b) => a - b);
    const length = Math.max(2, 11 * spacing, 11 * lengths[Math.floor(lengths.length / 2)]);
    const busy = stretchOf(browsable, axis, 0);
    const from = Math.max(busy.from - length * 0.02, Math.min(ops[place][axis][0] - length * 0.6, busy.to - length * 0.9));
    this.show({ ...(length < Infinity && browsable.length > 20 ? { from, to: from + length } : this.whole), key: ops[place].key === key ? key : -1 });
    this.frame.scrollTop = LANES_TOP + (laneOf.get(ops[place].process) || 0) * laneHeight - this.frame.clientHeight * 0.8;
    const shape = this.lanes.querySelector(`[data-place="${place}"]`);
    if (focus && shape instanceof SVGElement) shape.focus();
  }

  /**
   * Outlines a violation's operations, or none, and goes to its culprit.
   * @param {Violation | null} violation
   */
  mark(violation) {
    const culprit = violation ? violation.culprit : INITIAL;
    Object.assign(this.view, { marked: new Set(violation ? violation.ops : []), culprit });
    if (isBrowsable(culprit)) this.visit(culprit);
    else this.show({});
  }

  /** Scrolls to the lanes, and fits the marked operations in them. */
  showMarked() {
    const marked = [...this.view.marked].filter(isBrowsable);
    if (marked.length) this.show({ ...stretchOf(marked, this.view.axis, 0.12), key: -1 });
    this.section.scrollIntoView();
  }

  /** @param {Partial<View>} change */
  show(change) {
    const { view, whole } = this;
    Object.assign(view, change);
    const length = Math.min(view.to - view.from, whole.to - whole.from);
    view.from = Math.max(whole.from, Math.min(view.from, whole.to - length));
    view.to = view.from + length;
    if (this.keys) /** @type {HTMLSelectElement} */ (this.keys.control).value = String(view.key);
    tooltip("");
    const width = Math.max(this.frame.clientWidth, 2 * laneMargin);
    drawOverview(this.overview, view, whole, width);
    this.status.value = `${count(drawLanes(this.lanes, view, width))} of ${count(browsable.length)} operations in view`;
  }
}

function windowNotice() {
  return browsable.length < data.total && html("p", { class: "notice" },
    `This page holds a window of ${count(browsable.length)} of the history's ${count(data.total)} operations, ` +
    `from ${ops[data.window[0]].name} to ${ops[data.window[1] - 1].name}. The verdict covers them all.`);
}

function legend() {
  const entries = [...Object.entries(data.roles).map(([role, kinds]) => [`op ${role}`, kinds]), ["op write info", "no reply"], ["op fail", "failed"],
    ["op read marked", "in the counterexample"], ...faultLegend()];
  return html("p", { class: "note legend" },
    ...entries.map(([kind, text]) => html("span", {},
      svg("svg", { class: "timeline", width: 22, height: 14 }, svg("g", { class: kind }, svg("rect", { x: 1, y: 1, width: 20, height: 12, rx: 3 }))), text)),
    html("span", {}, "Drag or ← → to move. Ctrl+scroll or + − to zoom."));
}
