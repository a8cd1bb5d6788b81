// @ts-check
// Puts the page together.

/** @param {string} name */
const levelNamed = (name) => data.levels.find((level) => level.name === name) || data.levels[0];

/** @param {Level} level */
const headline = ({ name, answer }) => ({ holds: `${name} holds`, violated: `${name} is violated`, unknown: `${name} is undecided` })[answer];

function drawHeader() {
  const required = levelNamed(data.required);
  const strongest = data.strongest.length ? `strongest that holds: ${data.strongest.join(", ")}` : "no level checked was shown to hold";
  document.title = [headline(required), data.title, "sop"].filter(Boolean).join(" · ");
  fill(byId("header"), {}, [
    html("h1", {}, mark(required.answer), html("span", {}, headline(required)), html("small", {}, strongest)),
    html("p", { class: "note" }, data.title !== "" && html("b", {}, data.title + ": "), data.facts.join(" "))]);
}

function drawWarnings() {
  const section = fill(byId("warnings"), {}, [html("h2", {}, "Warnings"), html("ul", {}, ...data.warnings.map((text) => html("li", {}, text)))]);
  section.hidden = data.warnings.length === 0;
}

/**
 * @param {Level} level
 * @param {HistoryBrowser | null} browser
 */
function drawEvidence(level, browser) {
  const source = levelNamed(level.evidence);
  const { violation, ordering } = source;
  const borrowed = level.answer === "holds"
    ? `It follows from the stronger ${source.name}, whose ordering this is.`
    : `It follows from the weaker ${source.name}, whose counterexample this is.`;
  const section = byId("evidence");
  section.replaceChildren();
  fill(section, { class: level.answer }, [
    html("h2", {}, headline(level) + (violation ? `: ${violation.anomaly}` : "")),
    html("p", { class: "note" }, level.meaning !== "" && `The promise: ${level.meaning} `, html("code", {}, `(${level.constraints})`),
      source !== level && ` ${borrowed}`),
    violation !== null && drawViolation(violation, () => browser && browser.showMarked()),
    ordering !== null && drawOrdering(ordering),
    level.answer === "unknown" && html("p", { class: "summary" }, `The check stopped early (${level.reason}), so this level may hold or not. ${level.advice}`),
    level.answer === "holds" && !ordering && html("p", { class: "summary" }, "An ordering was found, but not kept. Check with the Witness option to see it here."),
  ]);
  if (browser) browser.mark(violation);
}

function main() {
  drawHeader();
  drawTotals();
  drawWarnings();
  const browser = browsable.length ? new HistoryBrowser(byId("history")) : null;
  const choose = drawHierarchy((level) => drawEvidence(level, browser));
  // report.html#causal opens at that level.
  const linked = data.levels.find((level) => "#" + level.name === location.hash);
  choose(linked || levelNamed(data.required));
}

main();
