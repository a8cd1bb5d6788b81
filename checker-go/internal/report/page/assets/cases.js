// @ts-check
// A proof as a tree. One case at a time is open, and the picture shows that one.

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
 * @param {Case} proofCase
 * @param {number} culprit
 */
function pictureOf({ steps, given, ops: places }, culprit) {
  const own = steps.flatMap(({ arrow, contradiction }, i) => (arrow ? [{ ...arrow, contradiction, step: i + 1 }] : []));
  /** @type {Arrow[]} */
  const arrows = [...given.filter((a) => !own.some((b) => a.from === b.from && a.to === b.to)).map((a) => ({ ...a })), ...own];
  // Where no one arrow is the contradiction, a cycle of them is.
  if (!arrows.some((arrow) => arrow.contradiction)) for (const arrow of arrows) arrow.contradiction = liesOnCycle(arrow, arrows);
  return diagram(places, arrows, { rowHeight: arrows.length ? 100 : 54, culprit: culprit === INITIAL ? undefined : culprit });
}

/**
 * Follows a proof's last split into the case that says most, down to a contradiction.
 * @param {Case} proofCase
 * @returns {Case[]} The path to it.
 */
function tellingCase(proofCase) {
  const { cases } = proofCase.steps[proofCase.steps.length - 1];
  if (!cases.length) return [proofCase];
  return [proofCase, ...tellingCase(cases.reduce((best, next) => (next.ops.length > best.ops.length ? next : best)))];
}

/**
 * Writes a proof with the cases on one path open, and draws the last of them.
 * @param {Case[]} path It starts with the whole proof.
 * @param {number} culprit
 * @param {(path: Case[]) => void} open
 */
function drawProof(path, culprit, open) {
  const picture = pictureOf(path[path.length - 1], culprit);

  /**
   * @param {number} depth
   * @returns {HTMLElement}
   */
  const write = (depth) => {
    const above = path.slice(0, depth + 1);
    const drawn = depth === path.length - 1;
    const lines = path[depth].steps.map((step, i) => {
      const line = html("li", { class: step.contradiction ? "contradiction" : "" }, ...prose(step.text, culprit));
      for (const inner of step.cases) {
        const isOpen = inner === path[depth + 1];
        const premise = button(inner.premise, () => open(isOpen ? above : [...above, ...tellingCase(inner)]));
        fill(line, {}, [fill(premise, { class: "premise", "aria-expanded": String(isOpen) }, []), isOpen && write(depth + 1)]);
      }
      return drawn && !step.cases.length ? link(line, picture, step.ops, i + 1) : line;
    });
    return html("ol", { class: drawn ? "proof" : "proof outer" }, ...lines);
  };
  return { picture, proof: write(0) };
}
