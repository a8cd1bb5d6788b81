// @ts-check
// A counterexample: its timeline beside its proof in words.

/**
 * Sets off the operations that a sentence names, and the culprit most of all.
 * @param {string} text
 * @param {number} culprit
 */
function prose(text, culprit) {
  return text.split(/(#\d+)/).map((part, i) =>
    (i % 2 ? html("b", { class: ops[culprit] && ops[culprit].name === part ? "name culprit" : "name" }, part) : part));
}

/**
 * Says whether the arrows lead from this one's head back to its tail.
 * @param {Arrow} arrow
 * @param {Arrow[]} arrows
 */
function liesOnCycle(arrow, arrows) {
  const reached = new Set([arrow.to]);
  for (const place of reached) for (const { from, to } of arrows) if (from === place) reached.add(to);
  return reached.has(arrow.from);
}

/**
 * @param {Violation} violation
 * @param {Case} proofCase
 */
function drawCase(violation, { steps, ops: places }) {
  const arrows = steps.flatMap(({ arrow, contradiction }, i) => (arrow ? [{ ...arrow, contradiction, step: i + 1 }] : []));
  // Where no one arrow is the contradiction, a cycle of them is.
  if (!arrows.some((arrow) => arrow.contradiction)) for (const arrow of arrows) arrow.contradiction = liesOnCycle(arrow, arrows);
  const culprit = violation.culprit === INITIAL ? undefined : violation.culprit;
  const picture = diagram(places, arrows, { rowHeight: arrows.length ? 100 : 54, culprit });
  const lines = steps.map((step, i) => link(
    html("li", { class: step.contradiction ? "contradiction" : "" }, ...prose(step.text, violation.culprit)), picture, step.ops, i + 1));
  return { picture, proof: html("ol", { class: "proof" }, ...lines) };
}

/**
 * Scrolls a diagram that is wider than the page until its culprit shows.
 * @param {HTMLElement} picture
 */
function scrollToCulprit(picture) {
  const culprit = picture.querySelector(".badge.culprit");
  if (culprit) picture.scrollLeft += culprit.getBoundingClientRect().right + 8 - picture.getBoundingClientRect().right;
}

/**
 * @param {Violation} violation
 * @param {() => void} locate Shows the counterexample in the whole history.
 */
function drawViolation(violation, locate) {
  for (const [place, label] of Object.entries(violation.labels)) ops[Number(place)].action = label;
  const stage = html("div", { class: "stage" });
  const words = html("div", { class: "words" });
  const several = violation.cases.length > 1;
  if (several) words.append(html("p", {}, "Values repeat, so each possible source is ruled out:"));

  /** @param {number} chosen */
  const open = (chosen) => {
    const { picture, proof } = drawCase(violation, violation.cases[chosen]);
    stage.replaceChildren(picture);
    requestAnimationFrame(() => scrollToCulprit(picture));
    proofs.forEach((slot, i) => slot.replaceChildren(i === chosen ? proof : ""));
    premises.forEach((premise, i) => premise.setAttribute("aria-expanded", String(i === chosen)));
  };
  const proofs = violation.cases.map(() => html("div"));
  const premises = violation.cases.map(({ premise }, i) => fill(button(premise, () => open(i)), { class: "premise" }, []));
  violation.cases.forEach(({ premise }, i) => fill(words, {}, [premise !== "" && premises[i], proofs[i]]));
  open(0);

  const hasArrows = violation.cases.some(({ steps }) => steps.some((step) => step.arrow));
  return html("div", {},
    html("p", { class: "summary" }, ...prose(violation.summary, violation.culprit)),
    html("div", { class: "beside" }, stage, words),
    html("p", { class: "note" },
      hasArrows && "An arrow means “is ordered before”; dashed red shows the contradiction. ", violation.note + " ",
      button("Show in the whole history", locate)));
}
