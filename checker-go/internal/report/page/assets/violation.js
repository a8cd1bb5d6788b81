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

  /** @param {Case[]} path */
  const open = (path) => {
    const { picture, proof } = drawProof(path, violation.culprit, open);
    const focused = [...words.querySelectorAll(".premise")].find((premise) => premise === document.activeElement);
    stage.replaceChildren(picture);
    words.replaceChildren(proof);
    for (const premise of words.querySelectorAll("button")) if (focused && premise.textContent === focused.textContent) premise.focus();
    requestAnimationFrame(() => scrollToCulprit(picture));
  };
  open(tellingCase(violation.proof));

  const hasCases = violation.proof.steps.some((step) => step.cases.length);
  const hasArrows = hasCases || violation.proof.steps.some((step) => step.arrow);
  return html("div", {},
    html("p", { class: "summary" }, ...prose(violation.summary, violation.culprit)),
    html("div", { class: "beside" }, stage, words),
    html("p", { class: "note" },
      hasCases && "The picture shows the case that is open; click another to see it. ",
      hasArrows && "An arrow means “is ordered before”; dashed red shows the contradiction. ", violation.note + " ",
      button("Show in the whole history", locate)));
}
