// What stands under the networks: one edge's values, or one module's correlations, by group.
function showDetail(title, explanation, figureOf) {
  const figures = element("div", { className: "panels" }, ...groups.map(figureOf));
  byId("detail").replaceChildren(element("h3", {}, title), caption(explanation), figures);
}

const groupFigure = (group, note, ...content) =>
  element("figure", {}, element("h3", {}, levels[group], " ", element("span", {}, note)), ...content);

function showEdgeDetail(edge) {
  const ends = endsOf(edge);
  const hasValues = ends.every((end) => end in values);
  const explanation = hasValues
    ? "Each dot is a sample, in standard deviations from its group's mean. The effect is what remains of the correlation when neighbouring variables are held fixed."
    : "To stay small, this page holds only the correlations of this pair, and not its values.";
  showDetail(`${edgeName(edge)}: ${verdictOn(edge)}`, explanation, (group) => {
    const note = `correlation ${twoPlaces(edges.correlation[group][edge])}, effect ${effectText(edge, group)}`;
    return groupFigure(group, note, hasValues ? scatter(ends, group) : "");
  });
}

function scatter(ends, group) {
  const [x, y] = ends.map((end) => {
    const [low, high] = extent(values[end]);
    return { label: shortened(variables.name[end]), limits: [low / 100 - 0.3, high / 100 + 0.3] };
  });
  const points = {
    kind: "points",
    x: valuesOf(ends[0], group),
    y: valuesOf(ends[1], group),
    colour: palette.series[group % palette.series.length],
    describe: (index) => [samples.name[samplesOf[group][index]]],
  };
  const holder = element("div");
  drawChart(holder, { title: `${x.label} against ${y.label} in ${levels[group]}`, x, y, series: [points] });
  return holder;
}

function showModuleDetail(module) {
  const members = modules.members[module].filter((member) => member in values);
  const verdict = modules.qvalue[module] <= fdr ? "wired differently" : "not shown to differ";
  const explanation = members.length > 1
    ? `The correlations among its ${members.length} ${members.length < modules.size[module] ? "central " : ""}members, from −1 (blue) to +1 (orange).`
    : "To stay small, this page does not hold the values of its members.";
  showDetail(`Module ${modules.number[module]}: ${verdict}, q = ${formatted(modules.qvalue[module])}`, explanation, (group) => {
    const note = `mean correlation ${twoPlaces(modules.correlation[group][module])}`;
    return groupFigure(group, note, members.length > 1 ? heatMap(members, group) : "");
  });
}

function heatMap(members, group) {
  const [CELL, MARGIN] = [13, 110];
  const cells = members.flatMap((first, row) => members.map((second, column) => {
    const correlation = correlationOf(first, second, group);
    const place = { x: MARGIN + CELL * column, y: CELL * row, width: CELL - 0.5, height: CELL - 0.5 };
    const cell = svgElement("rect", { ...place, fill: first === second ? palette.muted : signColour(correlation) });
    return tooltip.attach(cell, () => [`${variables.name[first]} – ${variables.name[second]}`, twoPlaces(correlation)]);
  }));
  const names = members.map((member, row) =>
    svgElement("text", { x: MARGIN - 4, y: CELL * row + 10 }, shortened(variables.name[member], 17)));
  const viewBox = `0 0 ${MARGIN + CELL * Math.max(members.length, 20)} ${CELL * members.length}`;
  return svgElement("svg", { class: "heat", viewBox, role: "img", "aria-label": `Correlations in ${levels[group]}` }, ...cells, ...names);
}
