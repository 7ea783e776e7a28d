// The map to click, with the zones shaded. A point is [longitude, latitude], in degrees.

import { actions, button, el, fill, hint, newId, svg } from "../dom.js";
import { placeQuestion, readPlace } from "../place.js";
import { app, ask, number, t } from "../server.js";
import { pathOf, Viewport } from "../viewport.js";

const REGIONS = {
  brazil: { west: -75, north: 6, east: -32, south: -34.5 },
  northeast: { west: -42.5, north: -2, east: -34, south: -9 },
  portugal: { west: -10, north: 42.5, east: -6, south: 36.7 },
  azores: { west: -31.6, north: 40, east: -24.6, south: 36.6 },
  madeira: { west: -17.5, north: 33.3, east: -16.1, south: 32.4 },
};
// North of this latitude, the legend is Portugal's.
const BETWEEN_COUNTRIES_DEG = 20;
// With more towns than this in view, none is named.
const MOST_TOWNS_DRAWN = 500;
const LABEL_WIDTH_PX = 90;
const LABEL_HEIGHT_PX = 18;
// A concelho's disc grows with the zoom, between two sizes.
const DISC_DEG = 0.075;
const LEAST_DISC_PX = 3.5;
const MOST_DISC_PX = 8;
const DOT_PX = 1.5;
// The map moves to a site that is more than this share of its span from its centre, and shows at most so much.
const OUT_OF_VIEW_SHARE = 0.5;
const SPAN_AROUND_SITE_DEG = 6;
// From the mildest zone to the severest. Each is plainly darker than the last, so they read in greyscale.
const SHADES = ["#fffbe6", "#fcdf9c", "#f5ad5c", "#dc7433", "#a83c1e", "#5e1a12"];

// The request for the outlines and towns, which is made once unless it fails.
let outlinesRequest = null;

/** Turn a point of the Earth into one of the drawing, or back: north is up, and a drawing's y runs down. */
function flipped([x, y]) {
  return [x, -y];
}

function ringsPath(rings) {
  return rings.map((ring) => pathOf(ring.map(flipped))).join("");
}

/** Return the path of some squares, each `[west, south, side]`. */
function cellsPath(cells) {
  return cells.map(([west, south, side]) => `M${west},${-south}h${side}v${-side}h${-side}z`).join("");
}

/** Return the shade of a zone, among `zones` that go from the mildest to the severest. */
function shadeOf(zone, zones) {
  return SHADES[zones.indexOf(zone)];
}

function legendEntry(words, shade) {
  const swatch = svg("svg", { viewBox: "0 0 1 1", "aria-hidden": "true" });
  swatch.append(svg("rect", { width: 1, height: 1, fill: shade ?? "none" }));
  return el("li", { class: shade ? null : "unknown" }, swatch, words);
}

/** Return each town's name where no earlier name is in the way, and a dot for those that have no disc. */
function townMarks(townsInView) {
  if (townsInView.length > MOST_TOWNS_DRAWN) return [];
  const marks = [];
  const labels = [];
  for (const { town, pixel } of townsInView) {
    const [x, y] = pixel;
    if (town.country === "BR") marks.push(svg("circle", { class: "town", cx: x, cy: y, r: DOT_PX }));
    const isClearOf = (label) =>
      Math.abs(label.x - x) > LABEL_WIDTH_PX || Math.abs(label.y - y) > LABEL_HEIGHT_PX;
    if (labels.every(isClearOf)) {
      labels.push({ x, y });
      marks.push(svg("text", { x: x + 5, y: y - 4 }, town.label.split(",")[0]));
    }
  }
  return marks;
}

/**
 * Return a step's map: its `node`; `mark`, which shows the site; and `shade`, which shows a zoning map.
 *
 * The caller sets `onpick`, which gets a place as text, and its country. A click in Brazil gives coordinates.
 * In Portugal the zones go by concelho, so the nearest are offered. Nothing is loaded until the map is in sight.
 */
export function siteMap(step) {
  step.view.siteMap ??= { actionType: "type1" };
  const view = step.view.siteMap;
  const map = { node: null, mark, shade, onpick: null };
  let drawing = null;
  let sitePoint = null;
  // The zoning map that is wanted, the JSON of the one that was last asked for, and the server's answer.
  let wanted = null;
  let askedFor = "";
  let shading = null;
  // The JSON of all that the legend shows.
  let legendOf = "";

  const zonesLayer = svg("g", { class: "zones" });
  const linesLayer = svg("path", { class: "zone-lines" });
  const offers = el("div", { class: "actions place-question", "aria-live": "polite" });
  const legend = el("div", { class: "legend" });
  const viewport = new Viewport({
    label: t("site-map"),
    view,
    leastSpan: 0.2,
    mostSpan: 110,
    marks,
    onpick: pickPoint,
  });

  function isOnPortugal() {
    return -view.y > BETWEEN_COUNTRIES_DEG;
  }

  function marks(toPixels, isInView) {
    if (!drawing) return [];
    drawLegend();
    const placedTowns = drawing.towns.map((town) => ({ town, pixel: toPixels(flipped(town.at)) }));
    const townsInView = placedTowns.filter(({ pixel }) => isInView(pixel));
    const discPx = toPixels([DISC_DEG, 0])[0] - toPixels([0, 0])[0];
    const radius = Math.min(Math.max(discPx, LEAST_DISC_PX), MOST_DISC_PX);
    const concelhos = townsInView.filter(({ town }) => town.country === "PT");
    const allMarks = concelhos.map(({ town, pixel }) => disc(town, pixel, radius));
    // Names would hide the discs, until these are far apart.
    if (concelhos.length === 0 || radius === MOST_DISC_PX) allMarks.push(townMarks(townsInView));
    if (sitePoint) {
      const [cx, cy] = toPixels(flipped(sitePoint));
      allMarks.push(svg("circle", { class: "site", cx, cy, r: 7 }));
    }
    return allMarks;
  }

  function disc(town, [cx, cy], r) {
    const zone = drawing.concelho_zones[town.label][view.actionType];
    const attributes = { class: "concelho", cx, cy, r: DOT_PX, "data-zone": zone };
    if (zone)
      Object.assign(attributes, { r, fill: shadeOf(zone, drawing.portuguese_zones[view.actionType]) });
    return svg("circle", attributes, svg("title", {}, `${town.label}: ${zone || t("site-no-such-action")}`));
  }

  function drawLegend() {
    const subject = JSON.stringify([app.lang, isOnPortugal(), askedFor, Boolean(shading)]);
    if (subject === legendOf) return;
    legendOf = subject;
    fill(legend, isOnPortugal() ? portugueseLegend() : brazilianLegend());
  }

  function brazilianLegend() {
    if (!shading) return hint(t("site-shading"));
    const entries = shading.zones.map((zone) =>
      legendEntry(t("site-zone", { zone }), shadeOf(zone, shading.zones)),
    );
    return [el("ul", {}, entries, legendEntry(t("site-zone-unknown"))), hint(shading.caption)];
  }

  function portugueseLegend() {
    const list = el("ul");
    const buttons = Object.keys(drawing.portuguese_zones).map((actionType) =>
      button(t(`site-${actionType}`), () => showType(actionType), { class: "small", value: actionType }),
    );

    function listZones() {
      const zones = drawing.portuguese_zones[view.actionType];
      const entries = zones.map((zone) => legendEntry(zone, shadeOf(zone, zones)));
      fill(list, entries, el("li", {}, `• ${t("site-no-such-action")}`));
      for (const typeButton of buttons) {
        typeButton.ariaPressed = String(typeButton.value === view.actionType);
      }
    }

    function showType(actionType) {
      view.actionType = actionType;
      listZones();
      viewport.draw();
    }

    listZones();
    return [actions(buttons), list, hint(t("site-by-concelho"))];
  }

  function pickTown(town) {
    fill(offers);
    map.onpick(town.label, town.country);
  }

  async function pickPoint(drawingPoint) {
    const [lon, lat] = flipped(drawingPoint);
    const text = `${number(lat, 4)}; ${number(lon, 4)}`;
    const reading = await readPlace(text);
    fill(offers, placeQuestion(reading, pickTown));
    if (reading.point?.country === "BR") {
      map.onpick(text, "BR");
    } else if (reading.nearest.length === 0) {
      fill(offers, hint(t("site-abroad")));
    }
  }

  function showRegion(name) {
    const { west, north, east, south } = REGIONS[name];
    fill(offers);
    viewport.fit({ left: west, top: -north, right: east, bottom: -south });
  }

  function drawGround() {
    const clipId = newId();
    const hatchId = newId();
    const brazil = ringsPath(drawing.brazil);
    const hatch = { id: hatchId, width: 0.5, height: 0.5, patternUnits: "userSpaceOnUse" };
    const stroke = svg("path", { class: "hatch", d: "M0,0.5L0.5,0" });
    zonesLayer.setAttribute("clip-path", `url(#${clipId})`);
    fill(
      viewport.ground,
      svg("clipPath", { id: clipId }, svg("path", { d: brazil })),
      svg("pattern", hatch, svg("rect", { width: 0.5, height: 0.5, fill: "#fff" }), stroke),
      svg("path", { class: "neighbours", d: ringsPath(drawing.abroad) }),
      svg("path", { class: "portugal", d: ringsPath(drawing.portugal) }),
      svg("path", { d: brazil, fill: `url(#${hatchId})` }),
      zonesLayer,
      svg("path", { class: "states", d: brazil }),
      linesLayer,
    );
  }

  async function loadOutlines() {
    outlinesRequest ??= ask("outlines");
    try {
      drawing = await outlinesRequest;
    } catch (error) {
      outlinesRequest = null;
      fill(legend, hint(error.message));
      return;
    }
    drawGround();
    if (!view.span) showRegion("brazil");
    mark(sitePoint);
    loadShading();
  }

  function drawShading() {
    const paths = Object.entries(shading?.cells ?? {}).map(([zone, cells]) =>
      svg("path", { d: cellsPath(cells), fill: shadeOf(zone, shading.zones), "data-zone": zone }),
    );
    fill(zonesLayer, paths);
    linesLayer.setAttribute("d", ringsPath(shading?.lines ?? []));
    drawLegend();
  }

  async function loadShading() {
    const digest = step.files.find((file) => file.name === wanted.map)?.digest;
    const request = JSON.stringify([wanted, digest, app.lang]);
    if (request === askedFor) return;
    askedFor = request;
    shading = null;
    drawShading();
    const unshaded = (error) => ({ zones: [], cells: {}, lines: [], caption: error.message });
    const answer = await step.ask("zones", wanted).catch(unshaded);
    if (request !== askedFor) return;
    shading = answer;
    drawShading();
  }

  /** Shade Brazil by the `map` that is named, or else by that of the `code`. */
  function shade({ code, map: name }) {
    wanted = { code, map: name };
    if (drawing) loadShading();
  }

  /** Show the site at a point, or nowhere. */
  function mark(point) {
    const hasMoved = String(point) !== view.markedAt;
    sitePoint = point;
    if (!drawing) return;
    view.markedAt = String(point);
    if (point && hasMoved) {
      const [x, y] = flipped(point);
      const offCentre = Math.max(Math.abs(x - view.x), Math.abs(y - view.y));
      if (offCentre > view.span * OUT_OF_VIEW_SHARE) {
        Object.assign(view, { x, y, span: Math.min(view.span, SPAN_AROUND_SITE_DEG) });
      }
    }
    viewport.draw();
  }

  const regionButtons = Object.keys(REGIONS).map((name) =>
    button(t(`site-region-${name}`), () => showRegion(name), { class: "small" }),
  );
  viewport.canvas.dataset.key = "site-map";
  map.node = el("div", { class: "site-map" }, actions(regionButtons), viewport.node, offers, legend);
  const sightObserver = new ResizeObserver(() => {
    if (!drawing && viewport.node.checkVisibility()) loadOutlines();
  });
  sightObserver.observe(viewport.node);
  return map;
}
