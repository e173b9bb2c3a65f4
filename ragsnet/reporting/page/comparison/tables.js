// The tables of edges, modules and variables. A name in them leads to its picture.
function linkTo(text, show, target) {
  return linkButton(text, () => {
    show();
    byId(target).scrollIntoView({ block: "nearest" });
  });
}

const qColumn = (qvalue) => ({
  title: "q",
  value: qvalue,
  cell: (row) => element("span", { className: qvalue(row) <= fdr ? "differs" : "" }, formatted(qvalue(row))),
  help: "The false discovery rate at which this would be reported.",
});
const statisticColumn = (statistic) => ({
  title: "Statistic",
  value: statistic,
  cell: (row) => statistic(row).toFixed(1).replace("-", "−"),
  help: "By how many standard deviations the squared differences exceed those of shuffled groups.",
});

if (allEdges.length) {
  addTable(byId("edges"), [
    { title: "Edge", isText: true, value: edgeName, cell: (edge) => linkTo(edgeName(edge), () => showEdge(edge), "detail") },
    { title: "Change", isText: true, value: (edge) => edges.change[edge] ?? "" },
    qColumn((edge) => edges.qvalue[edge]),
    ...groups.map((group) => ({
      title: `Effect in ${shortened(levels[group])}`,
      value: (edge) => edges.effect[group][edge],
      cell: (edge) => effectText(edge, group),
      help: "The partial correlation given the neighbours of both ends, with its 95% interval.",
    })),
    { title: "Selected in", isText: true, value: (edge) => levels.filter((_, group) => edges.selected[group][edge]).join(", ") || "–" },
  ], allEdges.length);
}

if (modules.number.length) {
  const hubsOf = (module) => modules.members[module].slice(0, 4).map((member) => variables.name[member]).join(", ");
  addTable(byId("modules"), [
    { title: "Module", value: (module) => modules.number[module] },
    { title: "Hubs", isText: true, value: hubsOf, cell: (module) => linkTo(hubsOf(module), () => showModule(module), "detail") },
    { title: "Size", value: (module) => modules.size[module] },
    statisticColumn((module) => modules.statistic[module]),
    qColumn((module) => modules.qvalue[module]),
    ...groups.map((group) => ({
      title: `Correlation in ${shortened(levels[group])}`,
      value: (module) => modules.correlation[group][module],
      cell: (module) => twoPlaces(modules.correlation[group][module]),
      help: "The mean over the pairs of its members.",
    })),
  ], modules.number.length);
}

const ofVariable = (column) => (row) => variables[column][variables.order[row]];
addTable(byId("variables"), [
  {
    title: "Variable",
    isText: true,
    value: ofVariable("name"),
    cell: (row) => linkTo(ofVariable("name")(row), () => showVariable(variables.order[row]), "panels"),
  },
  { title: "Module", value: (row) => ofVariable("module")(row) || null },
  statisticColumn(ofVariable("statistic")),
  qColumn(ofVariable("qvalue")),
], variables.name.length);
