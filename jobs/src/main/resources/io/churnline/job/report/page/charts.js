"use strict";
// Draws what report/page/Chart.java describes.

const pageStyle = getComputedStyle(document.body);
const colour = (name) => pageStyle.getPropertyValue(`--${name}`).trim();
const DASHES = [5, 4];
const STYLES = {
  MAIN: { colour: colour("main") },
  SECOND: { colour: colour("second") },
  THIRD: { colour: colour("third") },
  FOURTH: { colour: colour("fourth") },
  MAIN_DASHED: { colour: colour("main"), dashes: DASHES },
  SECOND_DASHED: { colour: colour("second"), dashes: DASHES },
  BASELINE: { colour: colour("grey"), dashes: DASHES },
  LIMIT: { colour: colour("bad"), dashes: DASHES },
};
const MOST_MARKED_POINTS = 20;
const MS_PER_DAY = 86400000;

Chart.defaults.font.family = pageStyle.fontFamily;
Chart.defaults.color = colour("soft");
Chart.defaults.animation = false;
Chart.defaults.maintainAspectRatio = false;

function written(value, unit, brief = false) {
  if (unit === "DATE") {
    const [, day, month, year] = new Date(value * MS_PER_DAY).toUTCString().split(" ");
    return `${Number(day)} ${month}${brief ? "" : ` ${year}`}`;
  }
  if (unit === "SHARE" || unit === "WHOLE") {
    return value.toLocaleString("en", { style: "percent", maximumFractionDigits: 1 });
  }
  const size = Math.abs(value);
  if (brief && size >= 1e4) {
    return value.toLocaleString("en", { notation: "compact", maximumSignificantDigits: 4 });
  }
  return value.toLocaleString("en", size >= 1000 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 4 });
}

function scale({ title, unit }, horizontal) {
  return {
    type: "linear",
    title: { display: Boolean(title), text: title },
    beginAtZero: unit !== "NUMBER" && unit !== "DATE",
    max: unit === "WHOLE" ? 1 : undefined,
    bounds: unit === "DATE" ? "data" : "ticks",
    border: { display: horizontal },
    grid: { display: !horizontal, color: colour("rule") },
    ticks: {
      maxTicksLimit: unit === "DATE" ? 9 : 7,
      includeBounds: unit === "DATE",
      maxRotation: 0,
      precision: unit === "DATE" ? 0 : undefined,
      callback: (value) => written(value, unit, true),
    },
  };
}

function labelScale({ title, unit }, labels) {
  const days = unit === "DATE";
  const ranges = labels.some((label) => /\d to -?\d/.test(label));
  function shortened(label) {
    // A range takes two lines, so that eight of them fit side by side.
    if (ranges) return label.split(/ (?=to )/);
    return label.length > 18 ? `${label.slice(0, 17)}…` : label;
  }
  return {
    title: { display: Boolean(title), text: title },
    stacked: days,
    grid: { display: false },
    ticks: {
      maxRotation: days || ranges ? 0 : 60,
      autoSkipPadding: days ? 40 : 0,
      font: { size: ranges && innerWidth < 480 ? 10 : 12 },
      callback: (index) => shortened(labels[index]),
    },
  };
}

function dataset(series) {
  const { colour: ink, dashes } = STYLES[series.style];
  const common = { label: series.name, borderColor: ink, backgroundColor: ink };
  if (!series.x) {
    return { ...common, data: series.y, borderRadius: 2, maxBarThickness: 44, pointStyle: "rect" };
  }
  return {
    ...common,
    data: series.x.map((x, index) => ({ x, y: series.y[index] })),
    borderWidth: dashes ? 1.5 : 2.25,
    borderDash: dashes,
    borderJoinStyle: "round",
    pointRadius: !dashes && series.x.length <= MOST_MARKED_POINTS ? 2.5 : 0,
    clip: false,
  };
}

// Chart.js would key a line by its points, which do not show whether it is dashed.
function legendKeys(chart) {
  return chart.data.datasets.map((each, index) => ({
    text: each.label,
    datasetIndex: index,
    hidden: !chart.isDatasetVisible(index),
    fontColor: colour("soft"),
    pointStyle: each.pointStyle ?? "line",
    fillStyle: each.backgroundColor,
    strokeStyle: each.borderColor,
    lineWidth: 2,
    lineDash: each.borderDash ? [4, 3] : [],
  }));
}

function draw(canvas, { x, y, labels, series }) {
  const byIndex = Boolean(labels) || x.unit === "DATE";
  return new Chart(canvas, {
    type: labels ? "bar" : "line",
    data: { labels, datasets: series.map(dataset) },
    options: {
      interaction: { mode: byIndex ? "index" : "nearest", intersect: false },
      scales: {
        x: labels ? labelScale(x, labels) : scale(x, true),
        y: { ...scale(y, false), stacked: Boolean(labels) && x.unit === "DATE" },
      },
      plugins: {
        legend: {
          display: series.length > 1,
          align: "end",
          labels: { usePointStyle: true, pointStyleWidth: labels ? undefined : 18, boxHeight: 8, generateLabels: legendKeys },
        },
        tooltip: {
          filter: (item) => item.parsed.y !== null,
          callbacks: {
            title: ([item]) => item && (labels ? item.label : written(item.parsed.x, x.unit)),
            label: (item) => `${item.dataset.label}: ${written(item.parsed.y, y.unit)}`,
          },
        },
      },
    },
  });
}

/** A hidden chart has no size, so it is drawn when it is first shown. */
function drawChartsIn(view) {
  for (const canvas of view.querySelectorAll("canvas[data-chart]")) {
    if (!Chart.getChart(canvas)) draw(canvas, JSON.parse(canvas.dataset.chart));
  }
}
