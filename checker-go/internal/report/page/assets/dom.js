// @ts-check
// The data, and the small helpers that every part of the page uses.

/** @param {string} id */
const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @type {Data} */
const data = JSON.parse(byId("data").textContent || "");

/** @type {Op[]} */
const ops = data.ops.map(([name, action, kind, outcome, process, key, start, end, startTime, endTime, details]) => ({
  name, action, kind, outcome, process, key, details,
  events: [start, end === null ? Infinity : end],
  times: [startTime, endTime === null ? Infinity : Math.max(startTime, endTime)],
}));

const INITIAL = -1;
/** The width in pixels of a character of a label. */
const CHAR = 7.3;

/** @typedef {Node | string | false} Child A string becomes a text node, never markup. */

/**
 * @template {Element} E
 * @param {E} element
 * @param {Record<string, string | number>} attributes
 * @param {Child[]} children
 */
function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  for (const child of children) if (child) element.append(child);
  return element;
}

/**
 * @template {keyof HTMLElementTagNameMap} T
 * @param {T} tag
 * @param {Record<string, string | number>} attributes
 * @param {Child[]} children
 */
function html(tag, attributes = {}, ...children) {
  return fill(document.createElement(tag), attributes, children);
}

/**
 * @template {keyof SVGElementTagNameMap} T
 * @param {T} tag
 * @param {Record<string, string | number>} attributes
 * @param {Child[]} children
 */
function svg(tag, attributes = {}, ...children) {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/**
 * @param {string} label
 * @param {() => void} action
 */
function button(label, action) {
  const element = html("button", { type: "button" }, label);
  element.addEventListener("click", action);
  return element;
}

/**
 * @param {string} label
 * @param {[value: string, text: string][]} choices
 * @param {(value: string) => void} choose
 */
function menu(label, choices, choose) {
  const select = html("select", { name: label });
  for (const [value, text] of choices) select.append(html("option", { value }, text));
  select.addEventListener("change", () => choose(select.value));
  return html("label", {}, label + " ", select);
}

/** @type {(a: string, b: string) => number} */
const naturally = new Intl.Collator("en", { numeric: true }).compare;

/** @param {(key: number) => void} choose Is given -1 for all keys. */
function keyMenu(choose) {
  /** @type {[string, string][]} */
  const keys = data.keys.map((name, key) => [String(key), name]);
  keys.sort((a, b) => naturally(a[1], b[1]));
  return keys.length > 1 && menu("Key", [["-1", "all"], ...keys], (key) => choose(Number(key)));
}

/**
 * A field that takes an operation's index.
 * @param {(place: number) => boolean} show Says whether it found the operation.
 */
function finder(show) {
  const input = html("input", { type: "text", size: 7, inputmode: "numeric", placeholder: "index" });
  input.addEventListener("input", () => input.setCustomValidity(""));
  input.addEventListener("change", () => {
    const name = "#" + input.value.replace("#", "").trim();
    const place = ops.findIndex((op) => op.name === name);
    input.setCustomValidity(name === "#" || (place >= 0 && show(place)) ? "" : `${name} is not among these operations.`);
    input.reportValidity();
  });
  return html("label", {}, "Go to #", input);
}

/** @param {number} n */
const count = (n) => n.toLocaleString("en");

/** @param {number} place */
const labelOf = (place) => (place === INITIAL ? `initial value ${data.initial}` : `${ops[place].name} ${ops[place].action}`);

/** @param {number} place */
const remarkOn = (place) => (place === INITIAL ? "" : { ok: "", group: "", fail: " (failed)", info: " (no reply)" }[ops[place].outcome]);

/** @param {number} place */
const captionOf = (place) => labelOf(place) + remarkOn(place);

/**
 * @param {number} nanoseconds
 * @param {number} precision The smallest difference to show, in nanoseconds.
 */
function seconds(nanoseconds, precision) {
  const digits = Math.max(0, Math.min(9, Math.ceil(9 - Math.log10(precision) - 1e-6)));
  return (nanoseconds / 1e9).toFixed(digits) + " s";
}

/** @param {number} place */
function describe(place) {
  if (place === INITIAL) return `${labelOf(place)}\nWhat each key holds before any update.`;
  const op = ops[place];
  if (op.outcome === "group") return `${op.name}, ${op.action}\n${op.details}\nThe span runs from the first start to the last completion.`;
  const outcomes = { ok: "acknowledged", fail: "failed: it did not happen", info: "indeterminate: it may happen at any later time, or never" };
  const lines = [labelOf(place), `${data.processes[op.process]}, ${outcomes[op.outcome]}`];
  const finished = op.events[1] < Infinity;
  lines.push(`events ${op.events[0]} to ${finished ? op.events[1] : "the end"}`);
  if (data.timed) {
    const took = finished ? `, took ${((op.times[1] - op.times[0]) / 1e6).toFixed(3)} ms` : "";
    lines.push(`began at ${seconds(op.times[0], 1e3)}${took}`);
  }
  return [...lines, op.details].join("\n").trim();
}

/**
 * Shows text beside a point of the screen, or hides the tooltip if it is empty.
 * @param {string} text
 */
function tooltip(text, x = 0, y = 0) {
  const tip = byId("tooltip");
  tip.textContent = text;
  tip.hidden = !text;
  tip.style.left = Math.max(4, Math.min(x + 12, innerWidth - tip.offsetWidth - 20)) + "px";
  tip.style.top = (y + 16 + tip.offsetHeight > innerHeight ? y - tip.offsetHeight - 32 : y + 16) + "px";
}

/** @type {WeakMap<EventTarget, () => string>} */
const explanations = new WeakMap();

// A focus listener on an SVG shape would make the whole picture a tab stop, so the document listens.
document.addEventListener("focusin", ({ target }) => {
  const text = target && explanations.get(target);
  if (!text || !(target instanceof Element)) return;
  const { left, bottom } = target.getBoundingClientRect();
  tooltip(text(), left, bottom - 10);
});
document.addEventListener("focusout", () => tooltip(""));
document.addEventListener("keydown", (event) => event.key === "Escape" && tooltip(""));

/**
 * Gives a shape its details, on hover and on focus.
 * @param {SVGElement} shape
 * @param {() => string} text
 */
function explain(shape, text) {
  explanations.set(shape, text);
  shape.setAttribute("tabindex", "0");
  shape.setAttribute("aria-describedby", "tooltip");
  shape.addEventListener("pointermove", (event) => tooltip(text(), event.clientX, event.clientY));
  shape.addEventListener("pointerleave", () => tooltip(""));
  return shape;
}

/**
 * Draws an operation as a span, with one or two lines of text in it.
 * @param {number} place
 * @param {Box} box
 * @param {string} emphasis A class, or "".
 * @param {string[]} lines
 */
function opShape(place, box, emphasis, lines) {
  const op = ops[place];
  const classes = op ? `op ${op.kind} ${op.outcome} ${emphasis}` : "op initial";
  const texts = lines.map((line, i) => svg("text", {
    x: box.x + box.width / 2, y: box.y + box.height / 2 + 15 * (i - (lines.length - 1) / 2), class: i < lines.length - 1 ? "name" : "",
  }, line));
  return explain(svg("g", { class: classes, "data-place": place, role: "img", "aria-label": captionOf(place) },
    svg("rect", { ...box, rx: 4 }), ...texts), () => describe(place));
}

/**
 * Estimates a label's width, taking East Asian characters and emoji as double.
 * @param {string} text
 */
const textWidth = (text) => CHAR * text.replace(/[\u2e80-\ud7ff\uf900-\uff60]/g, "xx").length;
