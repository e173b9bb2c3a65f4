// The tables below the explorer.
// Columns are as for addTable, but take a thing in place of its row's number.
function tableOf(parent, things, columns) {
  const byRow = (read) => read && ((row) => read(things[row]));
  addTable(
    parent,
    columns.map((column) => ({
      ...column,
      value: byRow(column.value),
      cell: byRow(column.cell),
      key: byRow(column.key),
    })),
    things.length,
  );
}

// Of [field, title, help], the columns that `example` has.
const numberColumns = (example, fields) =>
  fields
    .filter(([field]) => field in example)
    .map(([field, title, help]) => ({ title, help, value: (thing) => thing[field] }));

const variableColumn = (variableOf) => ({
  title: "Variable",
  isText: true,
  value: (thing) => variableOf(thing).name,
  cell: (thing) => variableLink(variableOf(thing).index),
});

const moduleColumn = (moduleOf) => ({
  title: "Module",
  isText: true,
  value: (thing) => (moduleOf(thing) ? `M${moduleOf(thing).number}` : ""),
  key: (thing) => moduleOf(thing)?.number ?? null,
  cell: (thing) => (moduleOf(thing) ? moduleLink(moduleOf(thing), "") : ""),
});

const intervalColumn = (low, high) => ({
  title: "95% interval",
  value: (thing) => thing[low],
  cell: (thing) => interval(thing[low], thing[high]),
});

if (edges.length) {
  tableOf(byId("edges"), edges, [
    variableColumn(({ ends }) => ends[0]),
    variableColumn(({ ends }) => ends[1]),
    ...numberColumns(edges[0], [
      [
        "effect",
        "Effect",
        "The partial correlation without shrinkage, given the neighbours of both ends.",
      ],
    ]),
    ...(hasEffects ? [intervalColumn("effect_low", "effect_high")] : []),
    ...numberColumns(edges[0], [
      ["correlation", "Correlation", "Pearson's r, which accounts for no other variable."],
      ["pcor", "Partial correlation", "Given all other variables, and shrunk towards zero."],
      ["score", "Score", "What the edges are ranked by."],
      ["lfdr", "Local FDR", "The probability, under the fitted null, that this edge is chance."],
      [
        "qvalue",
        "q-value",
        "The share of chance edges, under the fitted null, among those at least as strong.",
      ],
      ["frequency", "Frequency", "The share of subsamples in which this edge was selected."],
    ]),
  ]);
}

tableOf(byId("hubs"), byDegree, [
  variableColumn((variable) => variable),
  ...variableData.annotation
    .slice(0, 2)
    .map(([title, texts]) => ({ title, isText: true, value: ({ index }) => texts[index] })),
  ...(modules.size
    ? [
        moduleColumn(({ module }) => module),
        {
          title: "Membership",
          help: "Its correlation with its module's score.",
          value: ({ membership }) => membership ?? null,
        },
      ]
    : []),
  ...numberColumns(variables[0], [
    ["degree", "Edges"],
    ["positive_edges", "Positive"],
    ["negative_edges", "Negative"],
    ["strength", "Strength", "The summed magnitude of its partial correlations."],
    ["betweenness", "Betweenness", "The share of shortest paths that pass through it."],
    ...(modules.size
      ? []
      : [
          [
            "community",
            "Community",
            "Its variables are linked more to each other than to the rest; 0 means no edges.",
          ],
        ]),
  ]),
]);

if (modules.size) {
  const best = (title, kind) => [
    { title, isText: true, value: (module) => module[kind][0]?.name ?? "" },
    { title: "q-value", value: (module) => module[kind][0]?.qvalue ?? null },
  ];
  tableOf(
    byId("modules"),
    [...modules.values()],
    [
      moduleColumn((module) => module),
      { title: "Size", value: ({ members }) => members.length },
      { title: "Hubs", isText: true, value: ({ hubs }) => hubs },
      ...(moduleData.sets ? best("Best gene set", "sets") : []),
      ...(moduleData.traits ? best("Best trait", "traits") : []),
    ],
  );
}

if (moduleData?.traits) {
  const heading = (number) =>
    moduleLink(modules.get(number), shortened(modules.get(number).name, 56));
  byId("trait-heatmap").append(heatmapOf(moduleData.traits.heatmap, heading));
}

if (traitTests.length) {
  tableOf(byId("trait-tests"), traitTests, [
    moduleColumn((test) => modules.get(test.module)),
    { title: "Trait", isText: true, value: ({ name }) => name },
    ...numberColumns(traitTests[0], [
      ["correlation", "Correlation"],
      [
        "estimate",
        "Estimate",
        "In standard deviations of the module's score: for each unit, or against the reference level.",
      ],
    ]),
    intervalColumn("low", "high"),
    ...numberColumns(traitTests[0], [
      ["qvalue", "q-value"],
      ["n_samples", "Samples"],
    ]),
  ]);
}
