// Draws each chart from the description inside it. See charts.py.
const IS_TOUCHED = matchMedia("(pointer: coarse)").matches;  // a swipe must then scroll the page
const FRAME = { showline: true, mirror: true, ticks: "outside", zeroline: false, automargin: true, exponentformat: "power" };
const LOOK = {
  layout: {
    font: { family: "system-ui, sans-serif", size: 12, color: "#1c2430" },
    dragmode: IS_TOUCHED ? false : "zoom",
    margin: { l: 55, r: 15, t: 10, b: 50 },
    xaxis: FRAME,
    yaxis: FRAME,
    legend: { bgcolor: "rgba(255, 255, 255, 0.7)" },
  },
  data: { heatmap: [{ colorbar: { thickness: 12 } }], contour: [{ colorbar: { thickness: 12 } }] },
};
const PLAIN = { responsive: true, displayModeBar: false };
const LEAST_HEIGHT = 260;
const MOST_ROSE = 260;
const MOST_HEIGHT = 620;
const PAPER_WIDTH = 680;

const charts = new Map([...document.querySelectorAll(".chart")].map((chart) => [chart, JSON.parse(chart.firstElementChild.textContent)]));

function drawChart(chart) {
  if (chart.data || chart.parentElement.hidden) return;
  const { data, layout } = charts.get(chart);
  if (layout.scene && chart.clientWidth < 600) {  // step back, to see all of it on a phone
    layout.scene.camera.eye = Object.fromEntries(Object.entries(layout.scene.camera.eye).map(([axis, far]) => [axis, 1.15 * far]));
    data.forEach((trace) => trace.line?.colorbar && Object.assign(trace.line.colorbar, { orientation: "h", x: 0.72, y: -0.15, len: 0.55 }));
  }
  Plotly.newPlot(chart, data, { ...layout, template: LOOK }, PLAIN);
}

// The page opens sooner if a chart waits until it is scrolled to.
function drawWhenSeen() {
  const seen = (entries) => entries.filter((entry) => entry.isIntersecting).forEach((entry) => drawChart(entry.target));
  const watcher = new IntersectionObserver(seen);
  charts.forEach((_, chart) => watcher.observe(chart));
}

function fitHeight(chart, width) {
  const { shape, layout } = charts.get(chart);
  const least = layout.yaxis.ticktext ? 100 + 22 * layout.yaxis.ticktext.length : LEAST_HEIGHT;
  const height = layout.polar ? Math.min(width, MOST_ROSE) : Math.min(Math.max(shape * width, least), MOST_HEIGHT);
  chart.style.height = `${height}px`;
  return height;
}

const widths = [...charts.keys()].map((chart) => chart.clientWidth || chart.closest(".charts").clientWidth);
[...charts.keys()].forEach((chart, n) => fitHeight(chart, widths[n]));

// The wheel scrolls the page, and zooms only with Ctrl held.
for (const view of document.querySelectorAll(".map, .scenes .chart")) {
  view.addEventListener("wheel", (event) => event.ctrlKey || event.stopPropagation(), { capture: true, passive: true });
}

for (const select of document.querySelectorAll(".scenes select")) {
  select.addEventListener("change", () => {
    select.closest(".scenes").querySelectorAll("figure").forEach((figure, n) => (figure.hidden = n !== select.selectedIndex));
  });
}

// Paper has one width, whatever the screen's. The view in three dimensions is not printed.
const printed = [...charts.keys()].filter((chart) => !chart.closest(".scenes"));
addEventListener("beforeprint", () => {
  for (const chart of printed) {
    const width = PAPER_WIDTH / Math.max(chart.closest(".charts").childElementCount, charts.get(chart).shape > 0.7 ? 2 : 1);
    drawChart(chart);
    Plotly.relayout(chart, { width, height: fitHeight(chart, width) });
    chart.parentElement.style.width = `${width}px`;
  }
});
addEventListener("afterprint", () => {
  for (const chart of printed) {
    chart.parentElement.style.width = "";
    fitHeight(chart, chart.clientWidth);
    Plotly.relayout(chart, { width: null, height: null, autosize: true });
  }
});
