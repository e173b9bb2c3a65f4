// The section on samples: four charts that share one colouring, and a table.
const samples = pageData("samples");
const { names, flags, statistics, components, places } = samples;
const MOST_NAMED = 10;
const MORE_COLOURS = ["#7B3294", "#8C510A", "#01665E", "#A6A600", "#000000", "#FB9A99"];
const NUMBER_COLOURS = ["#F0D264", "#2A9D8F", "#26306B"];

const percent = (share) => `${(100 * share).toFixed(share < 0.1 ? 1 : 0)}%`;
const componentTitle = (index) => `Component ${index + 1} (${percent(samples.varianceShares[index])} of the variance)`;
const flagText = (row) => flags[row].replaceAll(";", ", ");
const traitText = ({ levels, values }, row) =>
  values[row] === null ? "" : levels.length ? levels[values[row]] : formatted(values[row]);

// A table of triplicates has every sample flagged, so faults come first, the most extreme leading.
const urgency = (row) =>
  !flags[row] ? 0 : flags[row] === "replicate" ? 1 : 2 + Math.abs(Math.log(statistics.distance[row] + 1e-9));
const byUrgency = range(names.length).sort((a, b) => urgency(b) - urgency(a));
const replicatesAreFew = flags.filter(Boolean).length <= MOST_NAMED;
const toName = byUrgency.filter((row) => urgency(row) > (replicatesAreFew ? 0 : 1)).slice(0, MOST_NAMED);

const kinds = [...new Set(flags)].sort();
const colourings = [
  { heading: "Flags", levels: kinds.map((kind) => kind.replaceAll(";", ", ") || "not flagged"), values: flags.map((kind) => kinds.indexOf(kind)) },
  ...samples.traits,
  { heading: "Place in the file", levels: [], values: places },
];

// Each sample's colour, and the key to them.
function paint({ levels, values }) {
  const unknown = values.includes(null) ? [swatch(palette.muted, "unknown")] : [];
  const coloursBy = (colourOf) => values.map((value) => (value === null ? palette.muted : colourOf(value)));
  if (levels.length) {
    const distinct = [...palette.series, ...MORE_COLOURS];
    const colourOf = (level) => (levels.length <= distinct.length ? distinct[level] : `hsl(${(level * 137.5) % 360} 65% ${35 + (level % 3) * 12}%)`);
    return [coloursBy(colourOf), [...levels.map((level, index) => swatch(colourOf(index), shortened(level))), ...unknown]];
  }
  const [low, high] = extent(values.filter((value) => value !== null));
  const colourOf = (value) => {
    const position = (2 * (value - low)) / (high - low || 1);
    const step = position < 1 ? 0 : 1;
    return blend(NUMBER_COLOURS[step], NUMBER_COLOURS[step + 1], position - step);
  };
  return [coloursBy(colourOf), [colourBar(formatted(low), NUMBER_COLOURS, formatted(high)), ...unknown]];
}

// The names of flagged samples, less those that would be written over another.
function labels(x, y) {
  const [width, height] = [x, y].map(extent).map(([low, high]) => high - low || 1);
  const collide = (a, b) => Math.abs(x[a] - x[b]) < 0.22 * width && Math.abs(y[a] - y[b]) < 0.055 * height;
  const named = [];
  // A name runs towards the middle, so that of the innermost sample covers no neighbour.
  const offCentre = (row) => Math.abs(x[row] - extent(x)[0] - width / 2);
  const inwardFirst = [...toName].sort((a, b) => offCentre(a) - offCentre(b));
  for (const row of inwardFirst) if (y[row] !== 0 && !named.some((other) => collide(row, other))) named.push(row);
  return names.map((name, row) => (named.includes(row) ? name : ""));
}

function drawSamples() {
  const colouring = colourings[byId("sample-colour").value];
  const [colours, key] = paint(colouring);
  byId("sample-key").replaceChildren(...key);
  const describe = (row) => [
    names[row],
    ...(flags[row] ? [["Flagged as", flagText(row)]] : []),
    ...(samples.traits.includes(colouring) ? [[colouring.heading, traitText(colouring, row)]] : []),
    ["Distance", formatted(statistics.distance[row])],
    ["Level", formatted(statistics.level[row])],
    ["Missing", percent(statistics.missing_share[row])],
    ["Zero", percent(statistics.zero_share[row])],
  ];
  const radius = names.length > 500 ? 2.5 : 4;
  const scatter = (id, [xLabel, x], [yLabel, y], limits) => drawChart(byId(id), {
    title: `${yLabel} against ${xLabel}`,
    x: { label: xLabel },
    y: { label: yLabel, limits },
    series: [{ kind: "points", x, y, radius, colours, names: labels(x, y), describe }],
  });
  const component = (id) => [componentTitle(Number(byId(id).value)), components[byId(id).value]];
  const place = ["Place in the file", places];
  const gaps = statistics.missing_share.map((share, row) => 100 * (share + statistics.zero_share[row]));
  const fromZero = (values, least) => {
    const top = Math.max(least, extent(values)[1]);
    return [-0.04 * top, 1.06 * top];
  };
  scatter("sample-components", component("sample-across"), component("sample-up"));
  scatter("sample-distance", place, ["Distance (a typical sample has 1)", statistics.distance], fromZero(statistics.distance, 2));
  scatter("sample-level", place, ["Level", statistics.level]);
  scatter("sample-gaps", place, ["Missing or zero (%)", gaps], fromZero(gaps, 5));
}

function offer(id, titles, chosen) {
  byId(id).append(...titles.map((title, index) => element("option", { value: index }, shortened(title))));
  Object.assign(byId(id), { value: chosen, onchange: drawSamples });
}

const componentNames = components.map((_, index) => `Component ${index + 1}`);
offer("sample-colour", colourings.map(({ heading }) => heading), toName.length || !samples.traits.length ? 0 : 1);
offer("sample-across", componentNames, 0);
offer("sample-up", componentNames, Math.min(1, components.length - 1));
drawSamples();

const inOrder = (value) => (row) => value(byUrgency[row]);
const statistic = (title, name) => ({ title, value: inOrder((row) => statistics[name][row]) });
addTable(byId("sample-table"), [
  { title: "Sample", isText: true, value: inOrder((row) => names[row]) },
  { title: "Flags", isText: true, value: inOrder(flagText) },
  statistic("Distance", "distance"),
  statistic("Level", "level"),
  statistic("Share missing", "missing_share"),
  statistic("Share zero", "zero_share"),
  ...samples.traits.slice(0, 4).map((trait) => ({
    title: shortened(trait.heading),
    isText: trait.levels.length > 0,
    value: inOrder((row) => (trait.levels.length ? traitText(trait, row) : trait.values[row])),
  })),
], names.length);
