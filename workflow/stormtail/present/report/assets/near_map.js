// The hazard model's map: a smooth field of colours, under the coast, the sites and the chosen circle.
const EARTH_KM = 6371;
const MAP_PIXELS = 480;
const RADIAN = Math.PI / 180;

const mapX = (lon) => ((lon - WEST) / (EAST - WEST)) * lattice.size[0];
const mapY = (lat) => ((NORTH - lat) / (NORTH - SOUTH)) * lattice.size[1];

// It starts and ends on the side of the nearer pole, where a circle round that pole crosses the whole map.
function circleAround({ lon, lat }, km) {
  const [arc, from] = [km / EARTH_KM, lat * RADIAN];
  return Array.from({ length: 121 }, (_, i) => {
    const bearing = ((lat < 0 ? 180 : 0) + 0.01 + (i * 359.98) / 120) * RADIAN;
    const up = Math.sin(from) * Math.cos(arc) + Math.cos(from) * Math.sin(arc) * Math.cos(bearing);
    const east = Math.atan2(Math.sin(bearing) * Math.sin(arc), Math.cos(from) * Math.cos(arc) - Math.sin(from) * Math.sin(arc) * Math.cos(bearing));
    return { lon: lon + east / RADIAN, lat: Math.asin(up) / RADIAN };
  });
}

// Returns the mildest and the most extreme value painted, or null if there is none.
function paintLattice(canvas, layer) {
  const field = latticeLevels.median.subarray(layer * LATTICE_POINTS, (layer + 1) * LATTICE_POINTS);
  const depths = field.filter(Number.isFinite).map((value) => study.sign * value).sort();
  const [least, most] = [depths[0], depths.at(-1)];
  const [width, height] = lattice.size.map((side) => Math.ceil((MAP_PIXELS * side) / Math.max(...lattice.size)));
  const image = new ImageData((canvas.width = width), (canvas.height = height));
  const columns = Array.from({ length: width }, (_, x) => neighbours(lattice.lon, WEST + ((x + 0.5) / width) * (EAST - WEST)));
  const shades = Array.from({ length: 256 }, (_, i) => [...rampAt(i / 255), 255]);
  for (let y = 0; y < height; y++) {
    const rows = neighbours(lattice.lat, NORTH - ((y + 0.5) / height) * (NORTH - SOUTH));
    for (let x = 0; x < width; x++) {
      const share = (study.sign * interpolate(field, 0, rows, columns[x]) - least) / (most - least || 1);
      if (Number.isFinite(share)) image.data.set(shades[Math.round(255 * Math.min(Math.max(share, 0), 1))], 4 * (y * width + x));
    }
  }
  canvas.getContext("2d").putImageData(image, 0, 0);
  return depths.length ? [study.sign * least, study.sign * most] : null;
}

// Returns the function that marks a place with its circle.
function drawLatticeMap(svg, onPick) {
  const [width, height] = lattice.size;
  svg.setAttribute("viewBox", `0 0 ${width} ${height}`);
  Object.assign(svg.parentElement.style, { aspectRatio: width / height, maxWidth: `${(70 * width) / height}vh` });
  for (const name of ["halo", "coast"]) add(svg, "path", { class: name, d: lattice.coast });
  for (const { lon, lat } of lattice.sites) add(svg, "circle", { class: "site", cx: mapX(inDomainTurn(lon)), cy: mapY(lat), r: 13 });
  const outline = add(svg, "path", { class: "picked" });
  svg.addEventListener("click", (event) => {
    const box = svg.getBoundingClientRect();
    const [across, down] = [(event.clientX - box.left) / box.width, (event.clientY - box.top) / box.height];
    onPick({ lon: WEST + across * (EAST - WEST), lat: NORTH - down * (NORTH - SOUTH) });
  });
  return (place, km) => {
    if (!place) return outline.removeAttribute("d");
    const centre = { lon: inDomainTurn(place.lon), lat: place.lat };
    const circle = circleAround(centre, km);
    // A circle that leaves by one side of a wide map comes back by the other.
    const rings = [-360, 0, 360].map((turn) => `M${circle.map(({ lon, lat }) => `${mapX(lon + turn)} ${mapY(lat)}`).join(" ")}`);
    outline.setAttribute("d", `${rings.join("")}M${mapX(centre.lon)} ${mapY(centre.lat)}h0`);
  };
}
