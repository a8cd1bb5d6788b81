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
 * @param {Violation} violation
 * @param {Step[]} steps
 */
function drawCase(violation, steps) {
  const arrows = steps.flatMap(({ arrow, contradiction }, i) => (arrow ? [{ ...arrow, contradiction, step: i + 1 }] : []));
  // Each case of several is drawn with only the operations that it speaks of.
  const places = violation.cases.length > 1 ? [violation.culprit, ...steps.flatMap((step) => step.ops)] : violation.ops;
  const culprit = violation.culprit === INITIAL ? undefined : violation.culprit;
  const picture = diagram(places.filter((place) => place !== INITIAL), arrows, { rowHeight: arrows.length ? 92 : 48, culprit });
  const lines = steps.map((step, i) => link(
    html("li", { class: step.contradiction ? "contradiction" : "" }, ...prose(step.text, violation.culprit)), picture, step.ops, i + 1));
  return { picture, proof: html("ol", { class: "proof" }, ...lines) };
}

/**
 * @param {Violation} violation
 * @param {() => void} locate Shows the counterexample in the whole history.
 */
function drawViolation(violation, locate) {
  const stage = html("div", { class: "stage" });
  const words = html("div", { class: "words" });
  const several = violation.cases.length > 1;
  if (several) words.append(html("p", {}, "The value could have come from several places. Each is ruled out:"));

  /** @param {number} chosen */
  const open = (chosen) => {
    const { picture, proof } = drawCase(violation, violation.cases[chosen].steps);
    stage.replaceChildren(picture);
    proofs.forEach((slot, i) => slot.replaceChildren(i === chosen ? proof : ""));
    premises.forEach((premise, i) => premise.setAttribute("aria-expanded", String(i === chosen)));
  };
  const proofs = violation.cases.map(() => html("div"));
  const premises = violation.cases.map(({ premise }, i) => fill(button(premise, () => open(i)), { class: "premise" }, []));
  violation.cases.forEach(({ premise }, i) => fill(words, {}, [premise !== "" && premises[i], proofs[i]]));
  open(0);

  const size = violation.size === 1 ? "This one operation violates the level by itself" : `${count(violation.size)} operations violate the level by themselves`;
  const hidden = violation.size > violation.ops.length ? ` ${count(violation.ops.length)} of them are drawn: --counterexample FILE writes them all.` : "";
  return html("div", {},
    html("p", { class: "summary" }, ...prose(violation.summary, violation.culprit)),
    html("div", { class: "beside" }, stage, words),
    html("p", { class: "note" },
      `An arrow means “is ordered before”. ${size}${violation.minimal && violation.size > 1 ? ", and no read can be dropped" : ""}.${hidden} `,
      button("Show in the whole history", locate)));
}
