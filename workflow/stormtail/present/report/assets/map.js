// The cells, coloured by their return level.
const RAMP = [[255, 247, 200], [254, 204, 110], [250, 140, 60], [220, 60, 40], [150, 20, 60]];
const UNFITTED = "#dfe3e8";
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const RAMP_GRADIENT = `linear-gradient(to right, ${RAMP.map((rgb) => `rgb(${rgb})`)})`;

function rampAt(share) {
  const place = Math.min(Math.max(share, 0), 1) * (RAMP.length - 1);
  const [from, to] = [RAMP[Math.floor(place)], RAMP[Math.ceil(place)]];
  return from.map((part, i) => Math.round(part + (place % 1) * (to[i] - part)));
}

const colour = (share) => `rgb(${rampAt(share)})`;

// The nearest cell in an arrow's direction, favouring those straight ahead. At an edge, the same cell.
function cellTowards(cell, [alongX, alongY]) {
  const [fromX, fromY] = study.cells[cell].centre;
  let [best, least] = [cell, Infinity];
  study.cells.forEach(({ centre: [x, y] }, other) => {
    const ahead = (x - fromX) * alongX + (y - fromY) * alongY;
    const aside = Math.abs((x - fromX) * alongY + (y - fromY) * alongX);
    if (ahead > 0 && aside <= 3 * ahead && ahead + 3 * aside < least) [best, least] = [other, ahead + 3 * aside];
  });
  return best;
}

function drawMap(svg, indices, onPick) {
  svg.setAttribute("viewBox", `-8 -8 ${study.size[0] + 16} ${study.size[1] + 16}`);
  const shapes = study.cells.map(({ path, place }, cell) => {
    const shape = add(svg, "path", { class: "cell", d: path, fill: UNFITTED });
    add(shape, "title", {}, place);
    shape.addEventListener("click", () => onPick(cell));
    return shape;
  });
  for (const name of ["halo", "coast"]) add(svg, "path", { class: name, d: study.coast });
  const outline = add(svg, "path", { class: "picked" });
  for (const { at } of study.sites) add(svg, "circle", { class: "site", cx: at[0], cy: at[1], r: 13 });

  const fitted = [...study.cells.keys()].filter(isFitted);
  // An index of null is the long run.
  const level = (cell, index) => (index === null ? study.cells[cell].longRun : returnLevel(cell, index, study.years));
  const depths = (index) => fitted.map((cell) => study.sign * level(cell, index).median);
  const all = Float64Array.from([null, ...indices].flatMap(depths)).sort();
  const [least, most] = [all[0], all.at(-1)];
  document.getElementById("mildest").textContent = amount(study.sign * least);
  document.getElementById("harshest").textContent = amount(study.sign * most);
  document.getElementById("ramp").style.background = RAMP_GRADIENT;
  return {
    mark: (cell) => outline.setAttribute("d", study.cells[cell].path),
    paint: (index) =>
      depths(index).forEach((depth, i) => shapes[fitted[i]].setAttribute("fill", colour((depth - least) / (most - least || 1)))),
  };
}
