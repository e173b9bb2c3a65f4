// Replace the content of `parent` with a chart {title, x, y, series}, and optionally width and height.
// An axis is {label, isLog, limits}. A series is {kind, x, y, colour, label}, and its kind is
//   "line", which may have a width; "bars", whose x are the bounds of the bars;
//   "rule", a dashed line at each of its x or each of its y;
//   "points", which may have a radius, colours and names (one for each), and describe(index) for a tooltip.
function drawChart(parent, { title, x, y, series, width = 520, height = 320 }) {
  const [left, right, top, bottom] = [66, width - 14, 10, height - 44];
  const across = scaleOf(
    x,
    series.flatMap((one) => one.x ?? []),
    left,
    right,
  );
  const up = scaleOf(
    y,
    series.flatMap((one) => one.y ?? []),
    bottom,
    top,
  );
  const text = (attributes, content) =>
    svgElement("text", { "text-anchor": "middle", ...attributes }, content);
  const path = (d, attributes) => svgElement("path", { d, fill: "none", ...attributes });
  const defined = (one) =>
    range(one.y.length).filter((i) => one.x[i] !== null && one.y[i] !== null);

  const marks = {
    line: (one) => {
      const d = defined(one)
        .map((i, order) => `${order ? "L" : "M"}${across(one.x[i])},${up(one.y[i])}`)
        .join("");
      return [path(d, { stroke: one.colour, "stroke-width": one.width ?? 1.8 })];
    },
    bars: (one) => {
      const tops = one.y.map(
        (value, i) => `V${Math.min(bottom, up(value))}H${across(one.x[i + 1])}`,
      );
      return [
        path(`M${across(one.x[0])},${bottom}${tops.join("")}V${bottom}`, { fill: one.colour }),
      ];
    },
    rule: (one) => {
      const upright = (one.x ?? []).map((value) => `M${across(value)},${top}V${bottom}`);
      const level = (one.y ?? []).map((value) => `M${left},${up(value)}H${right}`);
      return [
        path([...upright, ...level].join(""), { stroke: one.colour, "stroke-dasharray": "5 3" }),
      ];
    },
    points: (one) =>
      defined(one).flatMap((i) => {
        const [cx, cy, r] = [across(one.x[i]), up(one.y[i]), one.radius ?? 3];
        const dot = svgElement("circle", { cx, cy, r, fill: one.colours?.[i] ?? one.colour });
        if (one.describe) tooltip.attach(dot, () => one.describe(i));
        const [side, anchor] = cx < (left + right) / 2 ? [1, "start"] : [-1, "end"];
        const place = { class: "halo", x: cx + side * (r + 3), y: cy + 4, "text-anchor": anchor };
        return one.names?.[i] ? [dot, text(place, shortened(one.names[i]))] : [dot];
      }),
  };

  const area = { x: left, y: top, width: right - left, height: bottom - top };
  const chart = svgElement(
    "svg",
    { class: "chart", viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": title },
    path(up.ticks.map((tick) => `M${left},${up(tick)}H${right}`).join(""), { class: "grid" }),
    // An inner SVG cuts off what runs past the axes.
    svgElement(
      "svg",
      { ...area, viewBox: Object.values(area).join(" ") },
      ...series.flatMap((one) => marks[one.kind](one)),
    ),
    path(
      `M${left},${bottom}H${right}${across.ticks.map((tick) => `M${across(tick)},${bottom}v4`).join("")}`,
      { class: "axis" },
    ),
    ...across.ticks.map((tick) =>
      text({ class: "tick", x: across(tick), y: bottom + 17 }, tickText(tick, across.ticks)),
    ),
    ...up.ticks.map((tick) =>
      text(
        { class: "tick", x: left - 6, y: up(tick) + 4, "text-anchor": "end" },
        tickText(tick, up.ticks),
      ),
    ),
    text({ x: (left + right) / 2, y: height - 6 }, x.label),
    text({ transform: `translate(12 ${(top + bottom) / 2}) rotate(-90)` }, y.label),
  );
  const shapes = { line: "line", rule: "dashes" };
  const key = series
    .filter((one) => one.label)
    .map((one) => swatch(one.colour, one.label, shapes[one.kind]));
  parent.replaceChildren(chart, element("p", { className: "key" }, ...key));
}

// A function from values to pixels, which carries its ticks.
function scaleOf({ isLog, limits }, values, from, to) {
  const flat = isLog ? (value) => Math.log10(Math.max(value, 1e-300)) : (value) => value;
  let [low, high] = limits?.map(flat) ?? extent(values.filter((value) => value !== null).map(flat));
  if (low > high) [low, high] = [0, 1];
  const margin = low === high ? Math.abs(low) / 10 || 1 : limits ? 0 : (high - low) / 20;
  [low, high] = [low - margin, high + margin];

  const scale = (value) =>
    Number((from + ((to - from) * (flat(value) - low)) / (high - low)).toFixed(1));
  scale.ticks =
    isLog && high - low >= 2
      ? multiples(Math.ceil((high - low) / 7), low, high).map((power) => 10 ** power)
      : roundTicks(...[low, high].map((end) => (isLog ? 10 ** end : end)));
  return scale;
}

function roundTicks(low, high) {
  const rough = (high - low) / 7;
  const step = [1, 2, 5, 10]
    .map((factor) => factor * 10 ** Math.floor(Math.log10(rough)))
    .find((size) => size >= rough);
  return multiples(step, low, high);
}

function multiples(step, low, high) {
  const first = Math.ceil(low / step);
  return range(Math.floor(high / step) - first + 1).map((index) => (first + index) * step);
}

// Where one of an axis' ticks is very large or small, all are written with an exponent.
function tickText(tick, ticks) {
  const value = Number(tick.toPrecision(12));
  const isExtreme = ticks.some(
    (other) => other && (Math.abs(other) < 9.9e-5 || Math.abs(other) >= 1e6),
  );
  return (isExtreme && value ? value.toExponential().replace("+", "") : String(value)).replaceAll(
    "-",
    "−",
  );
}
