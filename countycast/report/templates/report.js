"use strict";
// Names reach the page only as text nodes or canvas text, so none can become markup.
const data = JSON.parse(document.getElementById("data").textContent);
const COLOURS = ["#1f5c99", "#d9822b", "#3d8f6f", "#8a5fa8", "#6ba5d3", "#b5484d", "#8a8f3c", "#7a8694"];
const INK = "#1d2733";
const TOTALS = ["All sectors", "Change"];
const SUBTOTALS = { school: "5 to 17" };
const MOST_TURNED = 7; // years
const MOST_LABELS = 11; // years
const MOST_MATCHES = 12;
const isRound = (year, span) => year % (span > 40 ? 10 : 5) === 0;
const plain = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

function figure(value, decimals = 0) {
  if (value === null) return "\u2013";
  const digits = { minimumFractionDigits: decimals, maximumFractionDigits: decimals };
  return value.toLocaleString("en-US", digits).replace("-", "\u2212");
}

function tick(value) {
  const text = Math.abs(value) < 1e6 ? value.toLocaleString("en-US") : `${(value / 1e6).toLocaleString("en-US")}M`;
  return text.replace("-", "\u2212");
}

// An area is a position in one set of figures: that of the counties, the cities or the towns.
function areaAt(set, at) {
  const code = set.codes[at];
  return { set, at, code, name: set.names[at], within: set.within?.[code.slice(0, -5)] ?? "" };
}

function rowsOf(name, { set, at }) {
  const rows = (set[name]?.rows ?? []).map(([label, values]) => ({ label, values: values[at] }));
  return rows.filter((row) => row.values.some((value) => value !== null));
}

function coloured(row, n) {
  const colour = COLOURS[n % COLOURS.length];
  return { label: row.label, data: row.values, borderColor: colour, backgroundColor: colour };
}

function points(years, values) {
  return years.map((x, n) => ({ x, y: values[n] })).filter((point) => point.y !== null);
}

function lineChart(datasets) {
  const years = { type: "linear", bounds: "data", grid: { display: false } };
  years.ticks = { precision: 0, includeBounds: false, maxRotation: 0, callback: (year) => String(year), format: { useGrouping: false } };
  const many = datasets.at(-1).data.length > MOST_LABELS;
  if (many) {
    // Left alone, the ticks count from the first year, and the last two can collide.
    years.afterBuildTicks = (axis) => {
      const all = Array.from({ length: axis.max - axis.min + 1 }, (_, n) => ({ value: axis.min + n }));
      axis.ticks = all.filter(({ value }) => isRound(value, all.length));
    };
  }
  const interaction = { mode: "nearest", intersect: false };
  // At least 5% either way, so that a flat line looks flat.
  const last = datasets[0].data.at(-1).y;
  const y = { suggestedMin: 0.95 * last, suggestedMax: 1.05 * last, ticks: { callback: tick } };
  const elements = { point: { radius: many ? 1 : 3 } };
  return { type: "line", data: { datasets }, options: { interaction, elements, scales: { x: years, y } } };
}

function lines(columns, rows) {
  return lineChart(rows.map((row, n) => ({ ...coloured(row, n), data: points(columns, row.values) })));
}

function stacked(columns, rows) {
  const parts = rows.length > 1 ? rows.filter((row) => !TOTALS.includes(row.label)) : rows;
  const scales = { x: { stacked: true, grid: { display: false } }, y: { stacked: true, ticks: { callback: tick } } };
  if (columns.length > MOST_LABELS && columns.at(-1) - columns[0] === columns.length - 1) {
    scales.x.ticks = { autoSkip: false, maxRotation: 0, callback: (n) => (isRound(columns[n], columns.length) ? columns[n] : "") };
  }
  const datasets = parts.map((row, n) => ({ ...coloured(row, n), order: 1, maxBarThickness: 70 }));
  return { type: "bar", data: { labels: columns, datasets }, options: { scales } };
}

function population(columns, [projection, low, high], area) {
  const datasets = rowsOf("history", area).map((row) => ({
    label: row.label, data: points(area.set.history.columns, row.values), borderColor: INK, backgroundColor: INK, pointRadius: 1,
  }));
  datasets.push({ ...coloured(projection, 0), label: "Projection", data: points(columns, projection.values), segment: { borderDash: [7, 4] } });
  if (low) {
    const band = { borderWidth: 0, pointRadius: 0, backgroundColor: "#6ba5d344", order: 1 };
    datasets.push({ ...band, label: "80% interval", data: points(columns, low.values), fill: "+1" });
    datasets.push({ ...band, label: "", data: points(columns, high.values) });
  }
  return lineChart(datasets);
}

function components(columns, rows) {
  const chart = stacked(columns, rows);
  const change = { type: "line", stack: "net", showLine: false, pointRadius: 5, backgroundColor: INK, borderColor: "#fff" };
  chart.data.datasets.push({ ...change, label: "Change", data: rows.at(-1).values });
  return chart;
}

const school = (columns, rows) => stacked(columns, rows.filter((row) => row.label !== SUBTOTALS.school));

function pyramid(columns, rows) {
  const datasets = rows.map((row, n) => {
    const [male, first] = [n % 2 === 1, n < 2];
    const look = first
      ? { backgroundColor: "#0000", borderColor: INK, borderWidth: 1, borderSkipped: false }
      : { backgroundColor: male ? "#6ba5d3" : "#eab070", order: 1 };
    const values = row.values.map((value) => (male ? -value : value));
    return { ...look, label: row.label, data: values, grouped: false, barPercentage: 1, categoryPercentage: 0.9 };
  });
  const most = Math.max(1, ...rows.flatMap((row) => row.values));
  const x = { suggestedMin: -most, suggestedMax: most, ticks: { maxRotation: 0, callback: (value) => tick(Math.abs(value)) } };
  const y = { reverse: true, grid: { display: false }, ticks: { autoSkip: false } };
  const label = (item) => `${item.dataset.label}: ${figure(Math.abs(item.raw))}`;
  const options = { indexAxis: "y", scales: { x, y }, plugins: { tooltip: { callbacks: { label } } } };
  return { type: "bar", data: { labels: columns, datasets }, options };
}

const CHARTS = {
  population, components, migration: stacked, pyramid, ages: stacked, generations: stacked, ratios: lines, households: stacked,
  jobs: stacked, scenarios: lines, school, adults: stacked, races: stacked,
};

function write(table, cells, subtotal) {
  table.replaceChildren();
  cells.forEach((texts, n) => {
    const row = table.insertRow();
    row.classList.toggle("total", [...TOTALS, subtotal].includes(texts[0]));
    for (const text of texts) row.appendChild(document.createElement(n ? "td" : "th")).textContent = text;
  });
  return table.offsetWidth <= table.parentElement.clientWidth;
}

// A number cut off at the edge could be misread, so a table too wide is turned on its side, or shows fewer years.
function fill(table, name, columns, rows) {
  const decimals = name === "ratios" ? 1 : 0;
  const cells = [["", ...columns], ...rows.map((row) => [row.label, ...row.values.map((n) => figure(n, decimals))])];
  const turned = cells[0].map((_, n) => cells.map((row) => row[n]));
  const thinned = (stride) => cells.map((row) => row.filter((_, n) => !n || n === columns.length || (n - 1) % stride === 0));
  const fewer = columns.slice(2).map((_, n) => thinned(n + 2));
  const ways = name === "pyramid" ? [turned] : [cells, ...(columns.length <= MOST_TURNED ? [turned] : []), ...fewer];
  ways.some((way) => write(table, way, SUBTOTALS[name]));
}

function show(code) {
  const set = [data, ...data.local].find(({ codes }) => codes.includes(code));
  const area = areaAt(set, set.codes.indexOf(code));
  const [heading, finder] = ["area-name", "finder"].map((id) => document.getElementById(id));
  heading.textContent = area.name;
  if (area.within) heading.append(" ", element("small", area.within));
  document.getElementById("area").value = code;
  if (finder) finder.value = set === data ? "" : area.name;
  const panels = [...document.querySelectorAll("[data-chart]")];
  for (const panel of panels) {
    Chart.getChart(panel.querySelector("canvas"))?.destroy();
    panel.hidden = rowsOf(panel.dataset.chart, area).length === 0;
    panel.querySelector("figcaption p")?.toggleAttribute("hidden", set !== data); // the notes are about counties
  }
  for (const panel of panels.filter(({ hidden }) => !hidden)) {
    const [name, canvas] = [panel.dataset.chart, panel.querySelector("canvas")];
    const rows = rowsOf(name, area);
    const { columns, listed } = set[name];
    const inTable = rows.map(({ label, values }) => ({ label, values: listed.map((column) => values[columns.indexOf(column)]) }));
    fill(panel.querySelector("table"), name, listed, inTable);
    canvas.setAttribute("aria-label", `${panel.querySelector("h3").textContent}: ${area.name}`);
    new Chart(canvas, CHARTS[name](columns, rows, area));
  }
}

function element(tag, textContent) {
  return Object.assign(document.createElement(tag), { textContent });
}

const wordsOf = (text) => plain(text).replace(/['\u2019]/g, "").split(/[\s,.()-]+/).filter(Boolean);

let directory; // made at the first search, largest first
function search(text) {
  directory ??= data.local
    .flatMap((set) => set.codes.map((_, at) => areaAt(set, at)))
    .map((area) => Object.assign(area, {
      text: ` ${wordsOf(`${area.name} ${area.within} ${area.set.states[area.code.slice(0, 2)]}`).join(" ")} `,
      people: area.set.population?.rows[0][1][area.at][0] ?? null,
    }))
    .sort((a, b) => b.people - a.people);
  const words = wordsOf(text);
  const found = directory.filter((area) => area.code === words[0] || words.every((word) => area.text.includes(` ${word}`)));
  // York itself comes before New York, and before the other towns of York County.
  const rank = (area) => Number(!area.text.startsWith(` ${words[0]} `)) + Number(!area.text.startsWith(` ${words[0]}`));
  return found.sort((a, b) => rank(a) - rank(b));
}

// Only the best matches are ever in the page, since a list of every town would be slow and no help.
function startFinder(box, list) {
  let active = 0;
  const options = () => [...list.querySelectorAll("[role=option]")];
  const open = (shown) => {
    list.hidden = !shown;
    box.setAttribute("aria-expanded", shown);
  };
  const activate = (n) => {
    active = Math.max(0, Math.min(n, options().length - 1));
    options().forEach((option, at) => option.setAttribute("aria-selected", at === active));
    options()[active]?.scrollIntoView({ block: "nearest" });
    box.setAttribute("aria-activedescendant", options()[active]?.id ?? "");
  };
  box.addEventListener("input", () => {
    open(box.value.trim() !== "");
    if (!box.value) show(document.getElementById("area").value);
    if (list.hidden) return;
    const found = search(box.value);
    list.replaceChildren(...found.slice(0, MOST_MATCHES).map((area, n) => {
      const option = Object.assign(element("li", area.name), { id: `match-${n}` });
      option.setAttribute("role", "option");
      option.dataset.area = area.code;
      option.append(element("small", area.within + (area.people === null ? "" : ` \u00b7 ${figure(area.people)} people`)));
      return option;
    }));
    if (!found.length) list.append(element("li", "Nothing has that name."));
    if (found.length > MOST_MATCHES) list.append(element("li", `${figure(found.length - MOST_MATCHES)} more. Add the county or state.`));
    activate(0);
  });
  box.addEventListener("keydown", (event) => {
    const actions = {
      ArrowDown: () => activate(active + 1), ArrowUp: () => activate(active - 1), Enter: () => options()[active]?.click(), Escape: () => open(false),
    };
    if (!list.hidden && event.key in actions) {
      event.preventDefault();
      actions[event.key]();
    }
  });
  box.addEventListener("focus", () => box.select());
  box.addEventListener("blur", () => open(false));
  list.addEventListener("mousedown", (event) => event.preventDefault()); // or the list would close before the click
  list.addEventListener("click", ({ target }) => open(!target.dataset.area));
}

function startCharts(picker) {
  Object.assign(Chart.defaults, { animation: false, maintainAspectRatio: false, locale: "en-US", color: "#586474" });
  Chart.defaults.devicePixelRatio = Math.max(2, window.devicePixelRatio); // sharp on paper
  Chart.defaults.font.family = "system-ui, sans-serif";
  Chart.defaults.elements.line.borderWidth = 2;
  Chart.defaults.plugins.legend.position = "bottom";
  Chart.defaults.plugins.legend.onClick = null;
  Object.assign(Chart.defaults.plugins.legend.labels, {
    boxWidth: 12, filter: (item, { datasets }) => item.text && datasets.length > 1, sort: (a, b) => a.datasetIndex - b.datasetIndex,
  });
  picker.addEventListener("change", () => show(picker.value));
  document.addEventListener("click", ({ target }) => {
    if (target.dataset?.area) {
      show(target.dataset.area);
      document.getElementById("profile").scrollIntoView();
    }
  });
  if (data.local.length) startFinder(document.getElementById("finder"), document.getElementById("matches"));
  show(picker.value);
}

for (const box of document.querySelectorAll(".grid input[type=search]")) {
  const rows = [...box.parentElement.querySelectorAll("tbody tr")];
  const table = box.parentElement.querySelector("table");
  const labels = Number(table.className.at(-1));
  box.addEventListener("input", () => {
    const words = plain(box.value).split(/\s+/);
    for (const row of rows) {
      const text = plain([...row.cells].slice(0, labels).map((cell) => cell.textContent).join(" "));
      row.hidden = !words.every((word) => text.includes(word));
    }
    const shown = rows.filter((row) => !row.hidden).length;
    box.nextElementSibling.textContent = box.value ? `${figure(shown)} of ${figure(rows.length)} match \u201c${box.value}\u201d` : `${figure(rows.length)} rows`;
  });
}
if (document.getElementById("area")) startCharts(document.getElementById("area"));
