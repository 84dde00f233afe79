// Ties the map, the list of cells and the index's slider to the curve and its numbers.
const [chooser, slider, readout, cellMap, curve] = ["place", "index", "readout", "cells", "curve"].map((id) =>
  document.getElementById(id),
);
const indexEnds = slider ? [Number(slider.min), Number(slider.max)] : [0];
const currentIndex = () => (slider ? Number(slider.value) : 0);
const currentCell = () => Number(chooser.value);

function cellName(cell) {
  const names = study.sites.filter((site) => site.cell === cell).map((site) => site.name);
  return names.length ? `${names.join(", ")}: ${study.cells[cell].place}` : study.cells[cell].place;
}

function withInterval({ median, lower, upper }) {
  return `${amount(median)} (${number(lower)} to ${number(upper)})`;
}

function limitText(end) {
  if (!end) return "none in the draws held here";
  if (isImplausible(end.median)) return `${withInterval(end)}: physically implausible`;
  const partly = isImplausible(end.lower) || isImplausible(end.upper);
  return withInterval(end) + (partly ? `; implausible past ${amount(study.physicalLimit)}` : "");
}

function writeReadout(cell, index) {
  const { storms, record, bounded } = study.cells[cell];
  readout.replaceChildren();
  add(readout, "b", {}, cellName(cell));
  if (!isFitted(cell)) {
    add(readout, "p", {}, `Too few storms to fit: this cell has ${storms}.`);
    return;
  }
  const list = add(readout, "dl");
  for (const [id, term, text] of [
    ["level", `Once in ${study.years} years`, withInterval(returnLevel(cell, index, study.years))],
    ["limit", "Limit", limitText(limit(cell, index))],
    ["bounded", "Chance of a limit, P(ξ < 0)", bounded],
    ["record", "Record", `${amount(record)}, of ${storms} storms`],
  ]) {
    add(list, "dt", {}, term);
    add(list, "dd", { id: `cell-${id}` }, text);
  }
}

function pick(cell) {
  chooser.value = cell;
  map.mark(cell);
  drawCurve(curve, cell, currentIndex(), indexEnds);
  writeReadout(cell, currentIndex());
}

function showIndex() {
  if (slider) document.getElementById("index-value").textContent = (currentIndex() > 0 ? "+" : "") + number(currentIndex(), 1);
  map.paint(currentIndex());
  pick(currentCell());
}

const map = drawMap(cellMap, indexEnds, pick);
const sitesFirst = [...new Set([...study.sites.map((site) => site.cell), ...study.cells.keys()])];
for (const cell of sitesFirst) add(chooser, "option", { value: cell }, cellName(cell));
chooser.value = sitesFirst.find(isFitted);
showIndex();

chooser.addEventListener("change", () => pick(currentCell()));
slider?.addEventListener("input", showIndex);
window.addEventListener("resize", () => drawCurve(curve, currentCell(), currentIndex(), indexEnds));
cellMap.addEventListener("keydown", (event) => {
  if (!(event.key in ARROWS)) return;
  event.preventDefault();
  pick(cellTowards(currentCell(), ARROWS[event.key]));
});
