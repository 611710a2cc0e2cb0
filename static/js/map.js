// Draws each <div class="map"> from the GeoJSON that it names. Labels are only ever set as text.

const GROUND = ["abroad", "sea", "unmapped"];
const STROKES = {
  ...Object.fromEntries(GROUND.map((kind) => [kind, { stroke: false, fillOpacity: 1 }])),
  frontier: { weight: 1 },
  border: { weight: 2.5 },
  inner: { weight: 1.75, dashArray: "7 5" },
  path: { weight: 1.25, dashArray: "3 4" },
  gap: { weight: 4 },
  exceeded: { weight: 1, fillOpacity: 0.28 },
};
const SECTOR_HALF_WIDTH = Math.PI / 5;

function element(name, properties = {}, ...children) {
  const made = Object.assign(document.createElement(name), properties);
  made.append(...children);
  return made;
}

const keyFor = (kind) => element("span", { className: `map-key tag tag-${kind}` });

// The canvas knows no classes, so each kind's colours are read from its key in the stylesheet.
const palette = new Map();
function coloursOf(kind) {
  if (!palette.has(kind)) {
    const key = document.body.appendChild(keyFor(kind));
    const { color, backgroundColor } = getComputedStyle(key);
    palette.set(kind, { color, tint: backgroundColor });
    key.remove();
  }
  return palette.get(kind);
}

// A wedge of the same size at every zoom, so that the sectors of one mast can be told apart.
const Sector = L.CircleMarker.extend({
  _updatePath() {
    const renderer = this._renderer;
    if (!renderer._drawing || this._empty()) return;
    const { x, y } = this._point;
    const towards = ((this.options.azimuth - 90) * Math.PI) / 180;
    renderer._ctx.beginPath();
    renderer._ctx.moveTo(x, y);
    renderer._ctx.arc(x, y, this._radius, towards - SECTOR_HALF_WIDTH, towards + SECTOR_HALF_WIDTH);
    renderer._ctx.closePath();
    renderer._fillStroke(renderer._ctx, this);
  },
});

const isPoint = (feature) => feature.geometry.type === "Point";
const placeOf = (feature) => L.GeoJSON.coordsToLatLng(feature.geometry.coordinates);

function drawShapes(map, features) {
  for (const feature of features) {
    const { kind, label } = feature.properties;
    const style = { color: coloursOf(kind).color, weight: 2, fillOpacity: 0.08, ...STROKES[kind] };
    const layer = L.geoJSON(feature, { style, smoothFactor: 0.4, interactive: Boolean(label) }).addTo(map);
    if (label) layer.bindTooltip(element("span", {}, label), { sticky: true });
  }
}

function listOf(markers) {
  const items = markers.map(({ properties: { label, url, note, kind } }) => {
    const name = url ? element("a", { href: url }, label) : element("strong", {}, label);
    return element("li", {}, keyFor(kind), name, element("div", {}, note));
  });
  return element("ul", { className: "map-popup" }, ...items);
}

function hasRoomAbove(place, places) {
  const others = places.filter((other) => !other.equals(place));
  const [nearest] = others.sort((one, other) => place.distanceTo(one) - place.distanceTo(other));
  return !nearest || nearest.lat < place.lat;
}

function byPlace(markers) {
  const places = new Map();
  for (const marker of markers) {
    const key = String(marker.geometry.coordinates);
    const here = places.get(key) ?? [];
    // Set anew, so that a place comes as late as its last marker.
    places.delete(key);
    places.set(key, [marker, ...here]);
  }
  return places.values();
}

function styleOf({ properties: { kind } }) {
  const { color, tint } = coloursOf(kind);
  return { color, fillColor: tint, fillOpacity: 1, weight: 2 };
}

// The gravest markers come last. A site is one dot in the colour of its last, over its sectors.
function drawMarkers(map, markers) {
  for (const here of byPlace(markers)) {
    const place = placeOf(here[0]);
    const sectors = here.filter((each) => each.properties.azimuth !== null).reverse();
    const layers = sectors.map((each) => new Sector(place, { ...styleOf(each), radius: 16, azimuth: each.properties.azimuth }));
    if (here.length > 1 || !sectors.length) layers.push(L.circleMarker(place, { ...styleOf(here[0]), radius: 6 }));
    for (const layer of layers) layer.bindPopup(() => listOf(here)).addTo(map);
    const names = here.filter((each) => each.properties.named).map((each) => each.properties.label);
    if (names.length) {
      const [direction, gap] = hasRoomAbove(place, markers.map(placeOf)) ? ["top", -6] : ["bottom", 6];
      const options = { permanent: true, direction, offset: [0, gap], className: "map-name" };
      layers.at(-1).bindTooltip(element("span", {}, names.join(", ")), options);
    }
  }
}

// Towns come largest first, and each is named only where there is room.
function drawTowns(map, towns, markers) {
  const layer = L.layerGroup().addTo(map);
  const dot = { radius: 2, color: coloursOf("town").color, weight: 1, fillOpacity: 1, interactive: false };
  const redraw = () => {
    layer.clearLayers();
    const taken = [];
    const spots = markers.map((each) => map.latLngToLayerPoint(placeOf(each)));
    for (const town of towns.filter((each) => map.getBounds().contains(placeOf(each)))) {
      const at = map.latLngToLayerPoint(placeOf(town));
      if (taken.some((other) => Math.abs(other.x - at.x) < 90 && Math.abs(other.y - at.y) < 28)) continue;
      taken.push(at);
      // The name goes on the side where it hides no marker.
      const isBlocked = spots.some(({ x, y }) => x > at.x - 5 && x < at.x + 70 && Math.abs(y - at.y) < 18);
      const name = element("span", {}, town.properties.label);
      const options = { permanent: true, direction: isBlocked ? "left" : "right", className: "map-town", pane: "shadowPane" };
      L.circleMarker(placeOf(town), dot).bindTooltip(name, options).addTo(layer);
    }
  };
  map.on("moveend", redraw);
  redraw();
}

async function load(address) {
  if (!address) return { features: [], legend: {} };
  const response = await fetch(address);
  if (!response.ok) throw new Error(`${address}: ${response.status}`);
  return response.json();
}

function draw(container, base, ours) {
  const { zoomIn, zoomOut } = container.dataset;
  const map = L.map(container, {
    preferCanvas: true, attributionControl: false, zoomControl: false, scrollWheelZoom: false,
    minZoom: 5, maxZoom: 18, zoomSnap: 0.25,
  });
  // The wheel scrolls the page until the map is chosen.
  map.on("focus", () => map.scrollWheelZoom.enable()).on("blur", () => map.scrollWheelZoom.disable());
  L.control.zoom({ zoomInTitle: zoomIn, zoomOutTitle: zoomOut }).addTo(map);
  L.control.scale({ imperial: false }).addTo(map);

  const markers = ours.features.filter(isPoint);
  const exceeded = ours.features.filter((each) => each.properties.kind === "exceeded");
  const subject = markers.length ? [...markers, ...exceeded] : base.features.filter((each) => each.properties.kind === "border");
  map.fitBounds(L.geoJSON(subject).getBounds().pad(0.25), { maxZoom: 14, padding: [20, 20] });

  // Tiles bring their own ground and towns.
  const isShown = (kind) => !(base.tiles && [...GROUND, "town"].includes(kind));
  const shown = base.features.filter((each) => isShown(each.properties.kind));
  if (base.tiles) L.tileLayer(base.tiles, { referrerPolicy: "origin" }).addTo(map);
  drawShapes(map, [...shown, ...ours.features].filter((each) => !isPoint(each)));
  drawTowns(map, shown.filter(isPoint), markers);
  drawMarkers(map, markers);

  const frame = container.parentElement;
  const keys = Object.entries({ ...base.legend, ...ours.legend }).filter(([kind]) => isShown(kind));
  frame.querySelector(".map-legend").append(...keys.map(([kind, label]) => element("li", {}, keyFor(kind), label)));
  frame.querySelector(".map-credits").textContent = base.credits.join(" · ");
  container.dataset.markers = markers.length;
}

for (const container of document.querySelectorAll(".map")) {
  Promise.all([load(container.dataset.base), load(container.dataset.source)]).then(
    ([base, ours]) => draw(container, base, ours),
    () => container.replaceChildren(container.dataset.failed),
  );
}
