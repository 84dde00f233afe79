// Ties the hazard model's map and controls to the curve, its numbers and the command.
const near = Object.fromEntries([...document.querySelectorAll("[id^=near-]")].map((element) => [element.id.slice("near-".length), element]));
const PLACE_DECIMALS = Math.max(1, Math.ceil(Math.log10(500 / Math.max(EAST - WEST, NORTH - SOUTH))));

const grouped = (value) => value.toLocaleString("en");
const roundDegrees = (degrees) => Number(degrees.toFixed(6));
const eastOfGreenwich = (lon) => roundDegrees(lon - 360 * Math.round(lon / 360));

function chosen() {
  const place = { lon: near.lon.valueAsNumber, lat: near.lat.valueAsNumber };
  const [radius, period, site] = [Number(near.radius.value), Number(near.years.value), lattice.sites[near.site.value]];
  const [km, years] = [lattice.radius[radius], lattice.years[period]];
  const exact = Boolean(site) && km === lattice.siteRadius;
  const answer = exact ? site : isInDomain(place) ? interpolatedAnswer(place, radius) : null;
  return { place, site, radius, period, km, years, exact, answer };
}

function placeName({ lon, lat }) {
  const east = eastOfGreenwich(lon);
  return `${Math.abs(lat)}°${lat < 0 ? "S" : "N"} ${Math.abs(east)}°${east < 0 ? "W" : "E"}`;
}

function whyNoNumber({ levels, note }, period) {
  const first = levels.findIndex(Boolean);
  if (first < 0) return note || "Too few storms passed here, or at a point of the lattice next to it. Try a larger radius.";
  return period < first ? "Storms pass too seldom here for so short a period." : "The synthetic storms are too few here to resolve so long a period.";
}

function writeNearReadout({ place, site, period, km, years, exact, answer }) {
  near.readout.replaceChildren();
  if (!answer) {
    const corners = [placeName({ lon: WEST, lat: SOUTH }), placeName({ lon: EAST, lat: NORTH })];
    add(near.readout, "p", {}, `No number. Give a place in the study's domain, which runs from ${corners.join(" to ")}.`);
    return;
  }
  add(near.readout, "b", {}, `Storms within ${grouped(km)} km of ${site ? site.name : placeName(place)}`);
  const [list, level] = [add(near.readout, "dl"), answer.levels[period]];
  for (const [id, term, text] of [
    ["level", `Once in ${grouped(years)} years`, level ? withInterval(level) : `No number. ${whyNoNumber(answer, period)}`],
    ["storms", "Storms on record", exact ? grouped(answer.storms) : `about ${grouped(Number(Math.round(answer.storms).toPrecision(2)))}`],
  ]) {
    add(list, "dt", {}, term);
    add(list, "dd", { id: `passing-${id}` }, text);
  }
  if (level && answer.note) add(near.readout, "p", { class: "note" }, answer.note);
}

function drawNearCurve({ answer, period, years }) {
  const [periods, levels] = [lattice.years.filter((_, i) => answer?.levels[i]), answer?.levels.filter(Boolean) ?? []];
  clearCurve(near.curve);
  if (!levels.length) return;
  const values = [...levels.flatMap(Object.values), ...answer.passages.map(([, value]) => value)];
  const depths = values.map((value) => study.sign * value);
  const [least, most] = [Math.min(...depths), Math.max(...depths)];
  const room = 0.04 * (most - least || 1);
  const { x, y } = drawLevels(near.curve, periods, levels, [least - room, most + room]);
  for (const [at, value] of answer.passages) add(near.curve, "circle", { class: "passage", cx: x(at), cy: y(value), r: 2.5 });
  if (answer.levels[period]) add(near.curve, "circle", { class: "asked", cx: x(years), cy: y(answer.levels[period].median), r: 5 });
}

function showPlace() {
  const choice = chosen();
  const { place, km, years, exact, answer } = choice;
  markPlace(isInDomain(place) ? place : null, km);
  drawNearCurve(choice);
  writeNearReadout(choice);
  [near.interpolated.hidden, near.exact.hidden] = [exact, !exact];
  near.command.hidden = near.exact.parentElement.hidden = !answer;
  near.command.textContent = `stormtail query ${lattice.folder}`;
  for (const [flag, value] of Object.entries({ lon: eastOfGreenwich(place.lon), lat: place.lat, radius: km, years })) {
    near.command.append(" ");
    add(near.command, "span", {}, `--${flag} ${value}`);
  }
}

function showField() {
  const { radius, period, km, years } = chosen();
  const ends = paintLattice(near.colours, layerOf(radius, period));
  [near.mildest.textContent, near.harshest.textContent] = ends ? ends.map((value) => amount(value)) : ["", ""];
  near.shown.textContent = `${grouped(years)}-year level of storms that pass within ${grouped(km)} km`;
  showPlace();
}

function moveTo({ lon, lat }, site = "") {
  [near.lon.value, near.lat.value, near.site.value] = [eastOfGreenwich(lon), roundDegrees(lat), site];
  showPlace();
}

function pickPlace({ lon, lat }) {
  const within = (degrees, low, high) => Math.min(Math.max(Number(degrees.toFixed(PLACE_DECIMALS)), low), high);
  moveTo({ lon: within(lon, WEST, EAST), lat: within(lat, SOUTH, NORTH) });
}

const markPlace = drawLatticeMap(near.map, pickPlace);
const firstSite = Math.max(lattice.sites.findIndex((site) => site.levels.some(Boolean)), 0);
near.ramp.style.background = RAMP_GRADIENT;
moveTo(lattice.sites[firstSite], firstSite);
showField();

near.site.addEventListener("change", () => moveTo(lattice.sites[near.site.value] ?? chosen().place, near.site.value));
for (const input of [near.lon, near.lat]) {
  input.addEventListener("input", () => {
    near.site.value = "";
    showPlace();
  });
}
for (const list of [near.radius, near.years]) list.addEventListener("change", showField);
window.addEventListener("resize", () => drawNearCurve(chosen()));
near.map.addEventListener("keydown", (event) => {
  if (!(event.key in ARROWS)) return;
  event.preventDefault();
  const [{ place }, [right, down]] = [chosen(), ARROWS[event.key]];
  const from = isInDomain(place) ? place : { lon: (WEST + EAST) / 2, lat: (SOUTH + NORTH) / 2 };
  pickPlace({ lon: inDomainTurn(from.lon) + (right * (EAST - WEST)) / 60, lat: from.lat - (down * (NORTH - SOUTH)) / 40 });
});
