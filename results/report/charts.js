// Draws each chart from the description inside it. See charts.py.
const FRAME = { showline: true, mirror: true, ticks: "outside", zeroline: false, automargin: true, exponentformat: "power" };
const LOOK = {
  layout: {
    font: { family: "system-ui, sans-serif", size: 12, color: "#1c2430" },
    title: { font: { size: 15 } },
    margin: { l: 55, r: 15, t: 40, b: 50 },
    xaxis: FRAME,
    yaxis: FRAME,
    legend: { bgcolor: "rgba(255, 255, 255, 0.7)" },
  },
  data: { heatmap: [{ colorbar: { thickness: 12 } }], contour: [{ colorbar: { thickness: 12 } }] },
};
const PLAIN = { responsive: true, displayModeBar: false };
const LEAST_HEIGHT = 280;
const PAPER_WIDTH = 680;

const charts = new Map([...document.querySelectorAll(".chart")].map((figure) => [figure, JSON.parse(figure.firstElementChild.textContent)]));

function drawChart(figure) {
  if (figure.data || figure.hidden) return;
  const { data, layout } = charts.get(figure);
  if (layout.scene && figure.clientWidth < 600) {  // step back, to see all of it on a phone
    layout.scene.camera.eye = Object.fromEntries(Object.entries(layout.scene.camera.eye).map(([axis, far]) => [axis, 1.6 * far]));
    layout.title.font = { size: 12 };
  }
  Plotly.newPlot(figure, data, { ...layout, template: LOOK }, PLAIN);
}

// The page opens sooner if a chart waits until it is scrolled to.
function drawWhenSeen() {
  const seen = (entries) => entries.filter((entry) => entry.isIntersecting).forEach((entry) => drawChart(entry.target));
  const watcher = new IntersectionObserver(seen);
  charts.forEach((_, figure) => watcher.observe(figure));
}

for (const [figure, { shape }] of charts) {
  figure.style.height = `${Math.max(shape * (figure.clientWidth || figure.parentElement.clientWidth), LEAST_HEIGHT)}px`;
}

for (const select of document.querySelectorAll(".scenes select")) {
  select.addEventListener("change", () => {
    select.closest(".scenes").querySelectorAll(".chart").forEach((figure, n) => (figure.hidden = n !== select.selectedIndex));
  });
}

// Paper has one width, whatever the screen's.
addEventListener("beforeprint", () => {
  for (const [figure, { shape }] of charts) {
    if (figure.hidden) continue;
    drawChart(figure);
    const width = PAPER_WIDTH / figure.parentElement.querySelectorAll(".chart:not([hidden])").length;
    Plotly.relayout(figure, { width, height: Math.max(shape * width, LEAST_HEIGHT) });
  }
});
addEventListener("afterprint", () => {
  charts.forEach((_, figure) => figure.data && Plotly.relayout(figure, { width: null, height: null, autosize: true }));
});
