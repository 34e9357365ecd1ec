// The map to explore, and the profile of a point on it. explorer.py describes its layers.
const COLOURS = {
  rising: "Viridis",
  diverging: ["#053061", "#6bacd1", "#f7f7f7", "#e58368", "#67001f"],
  shade: [[0, "rgba(255,255,255,0.3)"], [0.4, "rgba(255,255,255,0)"], [0.401, "rgba(0,0,0,0)"], [1, "rgba(0,0,0,0.4)"]],
};
const SYMBOLS = { mast: "triangle-up", turbine: "circle" };
const PIXELS_FOR_A_LABEL = 14;  // of the map's width
const NEAR_THE_STAR = 45;  // pixels
const MOST_TURN = 30;  // degrees that the colours span each way
const NO_WIND = "#b8bcc2";
const MOST_PRINTED = 4;  // heights
const CONTOURS = 10;

async function unpacked({ least, step, data }) {
  const letters = atob(data);
  const bytes = new Uint8Array(letters.length);
  for (let n = 0; n < bytes.length; n++) bytes[n] = letters.charCodeAt(n);
  const inflated = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  const differences = new Int16Array(await new Response(inflated).arrayBuffer());
  const values = new Float32Array(differences.length);
  let code = 0;
  for (let n = 0; n < values.length; n++) {
    code += differences[n];
    values[n] = code < 0 ? NaN : least + step * code;
  }
  return values;
}

function nearest(axis, position) {
  return axis.reduce((best, value, n) => (Math.abs(value - position) < Math.abs(axis[best] - position) ? n : best), 0);
}

function written(value, { decimals, units }) {
  return Number.isNaN(value) ? "no wind" : `${(+value.toFixed(decimals) + 0).toFixed(decimals)} ${units}`.trim();
}

function titled({ label, units }) {
  return units ? `${label} (${units})` : label;
}

// It leaves out the extremes, unless it is given the peak, and is never so narrow that noise looks like a pattern.
function colourScale(kind, values, peak) {
  const sorted = values.filter(Number.isFinite).sort();
  let [low, high] = [0.002, 0.998].map((share) => sorted[Math.round(share * (sorted.length - 1))] ?? 0);
  high = peak ?? high;
  if (kind === "turn") [low, high] = [Math.max(low, -MOST_TURN), Math.min(high, MOST_TURN)];
  if (kind === "rising") {
    const middle = (low + high) / 2;
    const half = Math.max((high - low) / 2, 0.02 * Math.abs(middle), 1e-3);
    return { colorscale: COLOURS.rising, zmin: middle - half, zmax: middle + half };
  }
  const [middle, least] = kind === "about one" ? [1, 0.1] : [0, 1];
  const zmin = Math.min(low, middle - least);
  const zmax = Math.max(high, middle + least);
  const white = (middle - zmin) / (zmax - zmin);
  const places = [0, white / 2, white, (1 + white) / 2, 1];
  return { colorscale: places.map((place, n) => [place, COLOURS.diverging[n]]), zmin, zmax };
}

class Explorer {
  static async within(root) {
    const data = JSON.parse(root.querySelector("script").textContent);
    [data.ground, data.shade] = await Promise.all([data.ground, data.shade].map(unpacked));
    await Promise.all(data.layers.map(async (layer) => (layer.values = await unpacked(layer.values))));
    return new Explorer(root, data);
  }

  constructor(root, data) {
    Object.assign(this, data, { root, pixels: data.x.length * data.y.length });
    this.map = root.querySelector(".map");
    const drawn = data.layers.filter((layer) => layer.colours);
    this.menus = {
      layer: this.menu("layer", drawn.map((layer) => layer.label), 0),
      height: this.menu("height", data.heights.map((height) => `${height} m`), data.ownHeights.at(-1)),
      sector: this.menu("sector", data.sectors.map((sector) => sector.label), 0),
    };
    this.point = this.peak(this.choice);
    const shape = Math.min(Math.max(data.y.length / data.x.length, 0.35), 1.2);
    this.map.style.height = `${Math.min(shape * (this.map.clientWidth - 45) + 135, 0.9 * innerHeight)}px`;
  }

  menu(name, labels, chosen) {
    const select = this.root.querySelector(`select[name=${name}]`);
    select.append(...labels.map((label) => new Option(label)));
    select.selectedIndex = chosen;
    select.parentElement.hidden = labels.length < 2;
    select.addEventListener("change", () => {
      Plotly.Fx.unhover(this.map);
      if (this.point.isPeak) this.point = this.peak(this.choice);
      this.draw();
    });
    return select;
  }

  get choice() {
    return Object.fromEntries(Object.entries(this.menus).map(([name, select]) => [name, select.selectedIndex]));
  }

  // A point is a place on the map. One that is a marker has a name, and facts of its own.
  peak({ sector, height }) {
    const [x, y, value] = this.fastest[sector][height];
    return { x, y, value, isPeak: true };
  }

  pixelAt({ x, y }) {
    return { x: this.x[nearest(this.x, x)], y: this.y[nearest(this.y, y)] };
  }

  plane({ layer, sector, height }) {
    const start = (sector * this.heights.length + height) * this.pixels;
    return this.layers[layer].values.subarray(start, start + this.pixels);
  }

  rows(plane) {
    return this.y.map((_, row) => Array.from(plane.subarray(row * this.x.length, (row + 1) * this.x.length)));
  }

  atThePoint(plane) {
    return plane[nearest(this.y, this.point.y) * this.x.length + nearest(this.x, this.point.x)];
  }

  async start() {
    await this.draw();
    this.map.on("plotly_click", ({ points: [clicked] }) => {
      if (this.pinch) return;
      this.point = clicked.data.places?.[clicked.pointNumber] ?? this.pixelAt(clicked);
      this.draw();
    });
    this.followPinches();
    const button = this.root.querySelector(".point button");
    button.addEventListener("click", () => {
      getSelection().selectAllChildren(this.root.querySelector(".row"));
      document.execCommand("copy");  // navigator.clipboard is not given to every page
    });
    addEventListener("beforeprint", () => this.drawForPaper());
    this.root.classList.add("ready");
    performance.mark("map drawn");  // for benchmarks/report.py
  }

  // Two fingers move and zoom the map, so that what lay under them stays there.
  followPinches() {
    const grip = ({ touches: [a, b] }) => {
      const box = this.map.getBoundingClientRect();
      const middle = [(a.clientX + b.clientX) / 2 - box.x, (a.clientY + b.clientY) / 2 - box.y];
      return { middle, gap: Math.hypot(a.clientX - b.clientX, a.clientY - b.clientY) };
    };
    this.map.addEventListener("touchstart", (event) => {
      this.pinch = event.touches.length === 2 ? grip(event) : null;
      if (!this.pinch) return;
      this.pinch.axes = [this.map._fullLayout.xaxis, this.map._fullLayout.yaxis].map((axis, n) => (
        { range: [...axis.range], held: axis.p2l(this.pinch.middle[n] - axis._offset), perPixel: 1 / axis._m }
      ));
    }, { capture: true });
    this.map.addEventListener("touchmove", (event) => {
      const start = this.pinch;
      if (!start || event.touches.length !== 2) return;
      event.preventDefault();
      const now = grip(event);
      const [x, y] = start.axes.map(({ range, held, perPixel }, n) => {
        const moved = (now.middle[n] - start.middle[n]) * perPixel;
        return range.map((end) => held + ((end - held - moved) * start.gap) / now.gap);
      });
      Plotly.relayout(this.map, { "xaxis.range": x, "yaxis.range": y });
    }, { capture: true, passive: false });
  }

  async draw() {
    const { data, layout, title } = this.mapOf(this.choice, this.map.clientWidth);
    const ring = { symbol: "circle-open", size: 22, color: "black", line: { width: 2 } };
    data.push({ x: [this.point.x], y: [this.point.y], marker: ring, mode: "markers", hoverinfo: "skip" });
    for (const axis of this.map.layout ? ["xaxis", "yaxis"] : []) layout[axis].range = [...this.map.layout[axis].range];  // the view is kept
    this.map.previousElementSibling.textContent = title;
    const modeBarButtons = [["zoomIn2d", "zoomOut2d", "resetScale2d"]];
    const doubleClick = !IS_TOUCHED && "reset";  // two fingers would count as one
    await Plotly.react(this.map, data, layout, { responsive: true, scrollZoom: true, doubleClick, displaylogo: false, displayModeBar: true, modeBarButtons });
    this.drawThePoint();
  }

  mapOf(choice, width) {
    const { x, y } = this;
    const layer = this.layers[choice.layer];
    const sector = this.sectors[choice.sector];
    const plane = this.plane(choice);
    const peak = this.peak(choice);
    const ground = this.rows(this.ground);
    const hovertemplate = `%{z:.${layer.decimals}f} ${layer.units}<br>x %{x:.0f}, y %{y:.0f}<br>ground at %{customdata:.0f} m<extra></extra>`;
    const colorbar = { orientation: "h", y: 0, yref: "container", yanchor: "bottom", thickness: 10, len: 0.8 };
    const scale = colourScale(layer.colours, plane, choice.layer === 0 ? peak.value : null);
    const data = [
      { type: "heatmap", x, y, z: this.rows(plane), customdata: ground, hovertemplate, hoverongaps: false, zsmooth: "fast", colorbar, ...scale },
      { type: "heatmap", x, y, z: this.rows(this.shade), colorscale: COLOURS.shade, zmin: -0.3, zmax: 0.45, zsmooth: "fast", showscale: false, hoverinfo: "skip" },
      ...this.contours(ground),
      this.markers(this.marks, this.marks.map((mark) => mark.tip), { symbol: this.marks.map((mark) => SYMBOLS[mark.kind]), size: 9, color: "white" }),
    ];
    if (peak.value !== null) {
      data.push(this.markers([peak], [`The fastest place: ${written(peak.value, this.layers[0])}`], { symbol: "star", size: 14, color: "#ff4fa3" }));
    }
    if (this.section) {
      data.push({ x: this.section[0], y: this.section[1], mode: "lines", line: { color: "black", dash: "dash", width: 1 }, hoverinfo: "skip" });
    }
    const half = (x.at(-1) - x[0]) / Math.max(2 * x.length - 2, 1) || 1;  // of a pixel
    const axis = (text, centres) => {
      const range = [centres[0] - half, centres.at(-1) + half];
      return { title: { text, standoff: 4 }, range, minallowed: range[0], maxallowed: range[1], constrain: "domain", tickformat: "~f", showgrid: false, nticks: 5 };
    };
    const layout = {
      template: LOOK,
      margin: { l: 45, r: 5, t: 28, b: 90 },
      xaxis: axis("x (m)", x),
      yaxis: { ...axis("y (m)", y), scaleanchor: "x", tickangle: -90, ticklabeloverflow: "hide past domain" },
      annotations: [...this.labels(width, peak), ...(sector.bearing === null ? [] : [this.arrow(sector.bearing)])],
      plot_bgcolor: NO_WIND,
      dragmode: IS_TOUCHED ? false : "pan",
      showlegend: false,
    };
    const title = [`${titled(layer)} at ${this.heights[choice.height]} m`, sector.label.toLowerCase()].filter(Boolean).join(", ");
    return { data, layout, title };
  }

  contours(z) {
    const low = this.ground.reduce((a, b) => Math.min(a, b));
    const size = (this.ground.reduce((a, b) => Math.max(a, b)) - low) / (CONTOURS + 1);
    const contours = { start: low + size, end: low + (CONTOURS + 0.5) * size, size, coloring: "none" };
    const line = { color: "rgba(0, 0, 0, 0.3)", width: 0.6, smoothing: 0 };
    return size > 0.01 ? [{ type: "contour", x: this.x, y: this.y, z, contours, line, hoverinfo: "skip" }] : [];
  }

  markers(places, text, style) {
    const marker = { ...style, line: { color: "black", width: 1 } };
    return { x: places.map(({ x }) => x), y: places.map(({ y }) => y), places, text, marker, mode: "markers", hoverinfo: "text" };
  }

  // If the map is too small for every name, the masts keep theirs. A name keeps clear of the peak's star.
  labels(width, peak) {
    const fitting = [this.marks, this.marks.filter(({ kind }) => kind === "mast"), []].find(({ length }) => length * PIXELS_FOR_A_LABEL <= width);
    const style = { showarrow: false, font: { size: 11 }, bgcolor: "rgba(255, 255, 255, 0.75)", borderpad: 0 };
    const near = (NEAR_THE_STAR * (this.x.at(-1) - this.x[0])) / width;
    const isAbove = ({ x, y, kind }) => (Math.hypot(x - peak.x, y - peak.y) < near ? y > peak.y : kind === "mast");
    return fitting.map((mark) => ({ x: mark.x, y: mark.y, text: mark.label, yshift: isAbove(mark) ? 14 : -14, ...style }));
  }

  arrow(bearing) {
    const angle = (bearing * Math.PI) / 180;
    const tail = { ax: 32 * Math.sin(angle), ay: -32 * Math.cos(angle) };
    const place = { xref: "x domain", yref: "y domain", x: 0, y: 1, xshift: 28 - tail.ax / 2, yshift: tail.ay / 2 - 28 };
    return { ...place, ...tail, text: "", arrowhead: 2, arrowwidth: 2, arrowcolor: "black" };
  }

  drawThePoint() {
    const choice = this.choice;
    const { point, root } = this;
    const layer = this.layers[choice.layer];
    const height = this.heights[choice.height];
    const pixel = this.pixelAt(point);
    const place = ({ x, y }) => `x ${Math.round(x) + 0}, y ${Math.round(y) + 0}`;
    const name = point.isPeak ? "The fastest place" : point.name;
    root.querySelector("h3").textContent = name ? `${name}: ${place(point)}` : place(point);
    const table = root.querySelector("table");
    table.replaceChildren();
    for (const cells of point.facts ?? this.factsOfThePoint(choice)) {
      const row = table.insertRow();
      cells.forEach((text) => (row.insertCell().textContent = text));
    }

    const [x, y] = [point.x, point.y].map((metres) => +(metres / this.metresInAUnit).toFixed(1));
    const cells = [["name", "New"], ["x", x], ["y", y], ["hub_height", height], ...this.newTurbine];
    root.querySelectorAll("code").forEach((line, n) => (line.textContent = cells.map((cell) => cell[n]).join(",")));

    const values = this.heights.map((_, level) => this.atThePoint(this.plane({ ...choice, height: level })));
    const profile = { x: values, y: this.heights, mode: "lines+markers", hovertemplate: `%{x:.${layer.decimals}f} at %{y} m<extra></extra>` };
    const layout = {
      template: LOOK,
      xaxis: { title: { text: `${titled(layer)}<br>at ${place(pixel)}` }, rangemode: layer.colours === "rising" ? "tozero" : "normal" },
      yaxis: { title: { text: "Height (m)" }, rangemode: "tozero" },
      dragmode: false,
    };
    Plotly.react(root.querySelector(".profile"), [profile], layout, PLAIN);
    if (this.rose !== null) this.drawTheRose(choice);
  }

  // A thinned map may lack the pixel of a peak, whose own value is then all that is known there.
  factsOfThePoint(choice) {
    const { x, y, value } = this.point;
    const height = ["Height", `${this.heights[choice.height]} m`];
    if (!(this.x.includes(x) && this.y.includes(y))) return [height, [this.layers[0].label, written(value ?? NaN, this.layers[0])]];
    const values = this.layers.map((each, layer) => [each.label, written(this.atThePoint(this.plane({ ...choice, layer })), each)]);
    return [["Ground", written(this.atThePoint(this.ground), { decimals: 0, units: "m" })], height, ...values];
  }

  drawTheRose(choice) {
    const theta = this.sectors.slice(1).map((sector) => sector.bearing);
    const r = theta.map((_, n) => this.atThePoint(this.plane({ ...choice, layer: this.rose, sector: n + 1 })));
    const angle = 270 - theta[r.indexOf(Math.max(...r))];  // the scale lies opposite the longest petal
    const polar = {
      angularaxis: { direction: "clockwise", tickvals: [0, 90, 180, 270], ticktext: [..."NESW"] },
      radialaxis: { tickformat: ".0%", nticks: 4, angle, tickangle: angle },
    };
    const rose = { type: "barpolar", r, theta, hovertemplate: "%{r:.1%} of the time from %{theta}<extra></extra>" };
    Plotly.react(this.root.querySelector(".rose"), [rose], { polar, margin: { l: 35, r: 35, t: 22, b: 22 }, dragmode: false }, PLAIN);
  }

  // Paper has no menus, so it gets the first layer at each of the case's heights, and the second at the last.
  drawForPaper() {
    const sheet = this.root.querySelector(".on-paper");
    if (sheet.childElementCount) return;
    const heights = this.ownHeights.slice(-MOST_PRINTED);
    const size = { width: PAPER_WIDTH, height: 125 + Math.min((PAPER_WIDTH - 50) * (this.y.length / this.x.length), 560) };
    for (const [layer, height] of [...heights.map((height) => [0, height]), [1, heights.at(-1)]]) {
      const { data, layout, title } = this.mapOf({ layer, height, sector: 0 }, size.width);
      const figure = sheet.appendChild(document.createElement("figure"));
      figure.appendChild(document.createElement("figcaption")).textContent = title;
      Plotly.newPlot(figure.appendChild(document.createElement("div")), data, { ...layout, ...size }, { staticPlot: true });
    }
  }
}

async function explore() {
  for (const root of document.querySelectorAll(".explorer")) {
    await (await Explorer.within(root)).start();
  }
}
