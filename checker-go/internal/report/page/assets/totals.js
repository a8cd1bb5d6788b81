// @ts-check
// What became of a set's or a queue's elements.

function drawTotals() {
  const section = byId("totals");
  section.hidden = data.totals.length === 0;
  fill(section, {}, [
    html("h2", {}, "Elements"),
    html("table", {}, ...data.totals.map(({ name, count: number, detail, alarming }) => html("tr", { class: alarming ? "alarming" : "" },
      html("th", { scope: "row" }, name), html("td", { class: "number" }, number), html("td", { class: "note" }, detail))))]);
}
