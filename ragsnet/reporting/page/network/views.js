// What the explorer can show. Each view gives the graph's nodes and lines, a legend and a panel.
const MOST_NEIGHBOURS = 30;
const MOST_LISTED = 500;
const MOST_INNER_EDGES = 3;

function dotOf(variable, more = {}) {
  return {
    subject: variable,
    name: variable.name,
    colour: modules.size ? (variable.module?.colour ?? palette.muted) : palette.ink,
    radius: (modules.size ? 4 : 3) + Math.sqrt(Math.min(variable.degree, 9)),
    describe: () => describeVariable(variable),
    ...more,
  };
}

// The lines for those of some edges that have both ends among the nodes.
function linesAmong(nodes, candidates) {
  const nodeOf = new Map(nodes.map((node) => [node.subject, node]));
  return [...new Set(candidates)]
    .filter(({ ends }) => ends.every((end) => nodeOf.has(end)))
    .map((edge) => ({
      from: nodeOf.get(edge.ends[0]),
      to: nodeOf.get(edge.ends[1]),
      value: edge.score ?? edge.pcor,
      describe: () => describeEdge(edge),
    }));
}

// Where a variable has few of `own` edges, the members of its module that it correlates with most.
function unlinkedPartners(variable, own) {
  const partners = variable.partners ?? [];
  const wanted = partners.slice(0, Math.max(0, partners.length - own.length));
  return wanted.filter((partner) => !own.some(({ ends }) => ends.includes(partner)));
}

const hintLine = (from, to) => ({ from, to, value: 0, colour: palette.muted, width: 1 });

const edgeLegend = (hints, ...notes) => [
  swatch(palette.positive, "positive", "line"),
  swatch(palette.negative, "negative", "dashes"),
  hints.length ? swatch(palette.muted, "no edge, but most correlated in the module", "line") : "",
  ["Wider is stronger.", ...notes].filter(Boolean).join(" "),
];
const colourNote = () => modules.size > 0 && "Colours are those of the modules; grey is none.";

// A titled list in the panel, or nothing if it is empty. cells(thing) gives its name and its number.
function listing(title, numberTitle, things, cells) {
  if (!things.length) return [];
  const items = things
    .slice(0, MOST_LISTED)
    .map((thing) => element("li", {}, ...cells(thing).map((cell) => element("span", {}, cell))));
  return [
    element("h4", {}, title, element("span", {}, numberTitle)),
    walkWithArrows(element("ul", { ariaLabel: title }, ...items)),
    things.length > MOST_LISTED
      ? caption(`and ${formatted(things.length - MOST_LISTED)} more`)
      : "",
  ];
}

// `colouring` is a trait's name and its correlation with each disc, if one was chosen.
function mapView(colouring) {
  const { numbers, labels, positions, radii, links } = moduleData.map;
  const [trait, correlations] = colouring ?? [];
  const nodes = numbers.map((number, disc) => {
    const module = modules.get(number);
    const [[x, y], [title, detail], correlation] = [
      positions[disc],
      labels[disc],
      correlations?.[disc],
    ];
    const colour = trait
      ? correlation === null
        ? palette.muted
        : signColour(correlation)
      : module.colour;
    const describe = () => [
      ...describeModule(module),
      ...(trait ? [[trait, coefficient(correlation)]] : []),
    ];
    return {
      subject: module,
      name: `M${number} ${module.name}`,
      title,
      detail,
      x,
      y,
      size: radii[disc],
      colour,
      fades: !trait,
      correlation,
      describe,
    };
  });
  const busiest = extent(links.map(([, , count]) => count))[1];
  const lines = links.map(([a, b, count]) => ({
    from: nodes[a],
    to: nodes[b],
    value: count,
    colour: palette.muted,
    width: 0.7 + 3.3 * Math.sqrt(count / busiest),
  }));
  if (trait) nodes.sort((a, b) => Math.abs(b.correlation) - Math.abs(a.correlation));
  const part =
    nodes.length < modules.size ? `The ${formatted(nodes.length)} largest modules. ` : "";
  const names = moduleData.sets ? "best gene set (bold) and hubs" : "hubs";
  const number = (node) =>
    trait ? coefficient(node.correlation) : formatted(node.subject.members.length);
  return {
    nodes,
    lines,
    legend: [
      trait ? signBar(1) : "",
      `${part}A disc is a module, named by its ${names} where there is room. Area is size; related modules lie close; lines bundle edges.`,
    ],
    panel: listing("Modules", trait ? "correlation" : "size", nodes, (node) => [
      moduleLink(node.subject),
      number(node),
    ]),
  };
}

function strongestView() {
  const { drawnNodes, positions, nDrawn } = edgeData;
  const nodes = drawnNodes.map((index, place) =>
    dotOf(variables[index], { x: positions[place][0], y: positions[place][1] }),
  );
  nodes.sort((a, b) => b.radius - a.radius);
  const hubs = byDegree.slice(0, 25).filter(({ degree }) => degree);
  return {
    nodes,
    lines: linesAmong(nodes, edges.slice(0, nDrawn)),
    legend: edgeLegend(
      [],
      nDrawn < edges.length && `These are the ${nDrawn} strongest edges.`,
      colourNote(),
    ),
    panel: listing("Best connected", "edges", hubs, ({ index, degree }) => [
      variableLink(index),
      formatted(degree),
    ]),
  };
}

function moduleView(module) {
  const { members } = module;
  const drawn = members.slice(0, moduleData.mostDrawn);
  const hubness = ({ membership }) => (membership / (members[0].membership || 1)) ** 4;
  const nodes = drawn.map((member) =>
    dotOf(member, { radius: 5 + 8 * Math.min(1, hubness(member)) }),
  );
  const inner = drawn.map((member) =>
    member.edges.filter((edge) => drawn.includes(otherEnd(edge, member))),
  );
  // A module can have nearly every edge, which would draw as a blot, or nearly none.
  const lines = linesAmong(
    nodes,
    inner.flatMap((own) => own.slice(0, MOST_INNER_EDGES)),
  );
  const hints = drawn.flatMap((member, place) =>
    unlinkedPartners(member, inner[place]).map((partner) =>
      hintLine(nodes[place], nodes[drawn.indexOf(partner)]),
    ),
  );
  arrange(nodes, [...hints, ...lines]);
  const nInner = inner.flat().length / 2;
  return {
    nodes,
    lines: [...hints, ...lines],
    legend: edgeLegend(
      hints,
      "Larger dots are hubs.",
      drawn.length < members.length && `The first ${drawn.length} members are drawn.`,
      lines.length < nInner &&
        `Of ${formatted(nInner)} edges, each member's strongest ${MOST_INNER_EDGES} are drawn.`,
    ),
    panel: modulePanel(module),
  };
}

function modulePanel(module) {
  const { members, sets, traits } = module;
  const edgesTo = new Map();
  for (const other of members.flatMap((member) =>
    member.edges.map((edge) => otherEnd(edge, member).module),
  )) {
    if (other && other !== module) edgesTo.set(other, (edgesTo.get(other) ?? 0) + 1);
  }
  const linked = [...edgesTo].sort((a, b) => b[1] - a[1]).slice(0, 5);
  const setName = (set) =>
    tooltip.attach(
      linkButton(set.name, () => explorer.mark(set.members)),
      () => describeSet(set),
    );
  return [
    element("h3", {}, chip(module), module.name),
    caption(
      counted(members.length, "variable"),
      moduleData.sets && !sets.length ? "; no gene set at q ≤ 0.05" : "",
    ),
    ...listing("Gene sets", "q", sets, (set) => [setName(set), formatted(set.qvalue)]),
    ...listing("Traits", "correlation, q", traits, (test) => [
      test.name,
      `${coefficient(test.correlation)}, ${formatted(test.qvalue)}`,
    ]),
    ...listing("Members", "membership", members, ({ index, membership }) => [
      variableLink(index),
      coefficient(membership),
    ]),
    ...listing("Most linked to", "edges", linked, ([other, count]) => [
      moduleLink(other),
      formatted(count),
    ]),
  ];
}

function variableView(variable) {
  const own = variable.edges;
  const drawn = own.slice(0, MOST_NEIGHBOURS);
  const neighbours = drawn.map((edge) => otherEnd(edge, variable));
  const partners = unlinkedPartners(variable, own);
  const around = [...neighbours, ...partners].sort(
    (a, b) => (a.module?.number ?? 0) - (b.module?.number ?? 0),
  );
  const nodes = [
    dotOf(variable, { x: 0, y: 0, radius: 11, isChosen: true }),
    ...around.map((other, place) => {
      const angle = 0.6 + (2 * Math.PI * place) / around.length;
      return dotOf(other, { x: 1.5 * Math.sin(angle), y: -1.3 * Math.cos(angle) });
    }),
  ];
  // With many neighbours, the edges among them would bury those of the variable itself.
  const among = around.length <= 10 ? around.flatMap((other) => other.edges) : [];
  const hints = partners.map((partner) => hintLine(nodes[0], nodes[1 + around.indexOf(partner)]));
  return {
    nodes,
    lines: [...hints, ...linesAmong(nodes, [...drawn, ...among])],
    legend: edgeLegend(
      hints,
      drawn.length < own.length && `The strongest ${drawn.length} are drawn.`,
      colourNote(),
    ),
    panel: variablePanel(variable),
  };
}

function variablePanel(variable) {
  const { name, degree, module, membership, edges: own } = variable;
  const [heading, sizes] = hasEffects
    ? [
        "correlation, effect",
        (edge) => [edge.correlation, edge.effect].map(coefficient).filter(Boolean).join(", "),
      ]
    : ["partial correlation", (edge) => formatted(edge.pcor)];
  const neighbour = (edge) => [
    variableLink(otherEnd(edge, variable).index),
    tooltip.attach(element("span", {}, sizes(edge)), () => describeEdge(edge)),
  ];
  return [
    element("h3", {}, name),
    ...annotationOf(variable).map(([title, text]) =>
      element("p", {}, element("span", { className: "caption" }, title), " ", text),
    ),
    module ? element("p", {}, moduleLink(module)) : "",
    caption(
      counted(degree, "neighbour"),
      own.length < degree ? `, of which this page holds ${formatted(own.length)}` : "",
      module && membership !== null ? `; membership ${coefficient(membership)}` : "",
      !module && modules.size ? "; in no module" : "",
    ),
    ...listing("Neighbours", heading, own, neighbour),
  ];
}
