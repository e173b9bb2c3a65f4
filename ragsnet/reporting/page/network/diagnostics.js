const diagnostics = pageData("diagnostics");
diagnostics.charts.forEach((chart, index) => drawChart(byId(`chart-${index}`), chart));
byId("edge-heatmap")?.addEventListener(
  "toggle",
  ({ target }) =>
    target.append(
      heatmapOf(diagnostics.heatmap, (index, name) => variableLink(index, shortened(name))),
    ),
  { once: true },
);
