// Return-level curves. More extreme is up.
const SHORTEST_PERIOD = 2;
const LONGEST_PERIOD = 1000;
const PERIODS = Array.from({ length: 30 }, (_, i) => SHORTEST_PERIOD * (LONGEST_PERIOD / SHORTEST_PERIOD) ** (i / 29));
const CURVE_HEIGHT = 280;
const MARGIN = { left: 62, right: 18, top: 16, bottom: 40 };

function roundStep(span) {
  const power = 10 ** Math.floor(Math.log10(span / 6));
  return power * [1, 2, 5, 10].find((factor) => span / (factor * power) <= 7);
}

// The depths that the plot spans. A limit far beyond the band would flatten the curve, so it is left off.
function depthRange(cell, indices) {
  const ends = indices.flatMap((index) => [SHORTEST_PERIOD, LONGEST_PERIOD].map((years) => returnLevel(cell, index, years)));
  const depths = [study.cells[cell].record, study.cells[cell].longRun.median, ...ends.flatMap((end) => [end.lower, end.upper])].map((value) => study.sign * value);
  const [least, most] = [Math.min(...depths), Math.max(...depths)];
  const limits = indices.map((index) => study.sign * limit(cell, index)?.median).filter((depth) => depth < 2 * most - least);
  const top = Math.max(most, ...limits);
  return [least, top + 0.04 * (top - least)];
}

function drawAxes(svg, width, x, y, [least, most]) {
  const [right, bottom] = [width - MARGIN.right, CURVE_HEIGHT - MARGIN.bottom];
  for (const years of [2, 10, 100, 1000]) {
    add(svg, "line", { class: "rule", x1: x(years), x2: x(years), y1: MARGIN.top, y2: bottom });
    add(svg, "text", { x: x(years), y: bottom + 16, "text-anchor": "middle" }, years);
  }
  const step = roundStep(most - least);
  for (let tick = Math.ceil(least / step); tick * step <= most; tick++) {
    const value = study.sign * tick * step;
    const label = number(value, Math.max(0, -Math.floor(Math.log10(step))));
    add(svg, "line", { class: "rule", x1: MARGIN.left, x2: right, y1: y(value), y2: y(value) });
    add(svg, "text", { x: MARGIN.left - 6, y: y(value) + 4, "text-anchor": "end" }, label);
  }
  const title = study.units ? `${study.label} (${study.units})` : study.label;
  add(svg, "text", { x: (MARGIN.left + right) / 2, y: CURVE_HEIGHT - 4, "text-anchor": "middle" }, "Return period (years)");
  add(svg, "text", { transform: `translate(12 ${(MARGIN.top + bottom) / 2}) rotate(-90)`, "text-anchor": "middle" }, title);
}

const curveWidth = (svg) => Math.max(svg.clientWidth, 200);

function clearCurve(svg) {
  svg.replaceChildren();
  svg.setAttribute("viewBox", `0 0 ${curveWidth(svg)} ${CURVE_HEIGHT}`);
}

// Axes between two depths, and a line with its band. Returns where a period and a value are drawn.
function drawLevels(svg, periods, levels, [least, most]) {
  const width = curveWidth(svg);
  const across = (width - MARGIN.left - MARGIN.right) / Math.log(LONGEST_PERIOD / SHORTEST_PERIOD);
  const down = (CURVE_HEIGHT - MARGIN.top - MARGIN.bottom) / (most - least);
  const x = (years) => MARGIN.left + across * Math.log(years / SHORTEST_PERIOD);
  const y = (value) => MARGIN.top + down * (most - study.sign * value);
  drawAxes(svg, width, x, y, [least, most]);
  const points = (key) => levels.map((level, i) => `${x(periods[i])},${y(level[key])}`);
  add(svg, "polygon", { class: "band", points: [...points("lower"), ...points("upper").reverse()].join(" ") });
  add(svg, "polyline", { class: "median", points: points("median").join(" ") });
  return { x, y };
}

// A cell's curve. The axes hold for all of `indices`, so that they stay still while the index moves.
function drawCurve(svg, cell, index, indices) {
  clearCurve(svg);
  if (!isFitted(cell)) return;
  const [least, most] = depthRange(cell, indices);
  const levels = PERIODS.map((years) => returnLevel(cell, index, years));
  const { x, y } = drawLevels(svg, PERIODS, levels, [least, most]);

  const { record, threshold, longRun } = study.cells[cell];
  if (study.index || study.otherIndices.length) {
    add(svg, "circle", { class: "long-run", cx: x(study.years), cy: y(longRun.median), r: 4 });
    add(svg, "text", { x: x(study.years), y: y(longRun.median) - 8, "text-anchor": "middle" }, "long run");
  }
  const marks = [
    ["limit", limit(cell, index)?.median, 0.25, "middle"],
    ["record", record, 0.01, "start"],
    ["threshold", threshold, 0.99, "end"],
  ];
  for (const [name, value, share, anchor] of marks) {
    if (!(study.sign * value >= least && study.sign * value <= most)) continue;
    const [left, right] = [x(SHORTEST_PERIOD), x(LONGEST_PERIOD)];
    add(svg, "line", { class: name, x1: left, x2: right, y1: y(value), y2: y(value) });
    add(svg, "text", { x: left + share * (right - left), y: y(value) - 4, "text-anchor": anchor }, name);
  }
}
