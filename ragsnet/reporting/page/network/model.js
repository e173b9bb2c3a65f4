// The page's data as objects that know each other: variables, edges and modules.
const variableData = pageData("variables");
const edgeData = pageData("edges");
const moduleData = pageData("modules");

// From {name: [values]} to a list of {name: value}.
function records(columns, length) {
  const entries = Object.entries(columns);
  return range(length).map((row) => {
    const record = {};
    for (const [name, values] of entries) record[name] = values[row];
    return record;
  });
}

const variables = records(
  { ...variableData.columns, name: variableData.names },
  variableData.names.length,
);
variables.forEach((variable, index) => Object.assign(variable, { index, edges: [] }));
const byDegree = [...variables].sort((a, b) => b.degree - a.degree || b.strength - a.strength);
const annotationOf = ({ index }) =>
  variableData.annotation
    .map(([heading, texts]) => [heading, texts[index]])
    .filter(([, text]) => text);

// Strongest first.
const edges = records(edgeData.columns, edgeData.columns.source.length);
const hasEffects = "effect" in edgeData.columns;
for (const edge of edges) {
  edge.ends = [variables[edge.source], variables[edge.target]];
  for (const end of edge.ends) end.edges.push(edge);
}
const otherEnd = ({ ends }, variable) => (ends[0] === variable ? ends[1] : ends[0]);

// By number. Those on the map also have a colour and a place there.
const modules = new Map();
const traitTests = moduleData?.traits
  ? records(moduleData.traits.tests, moduleData.traits.tests.name.length)
  : [];
if (moduleData) {
  for (const { number, bestSet, members, partners } of moduleData.list) {
    const hubs = members
      .slice(0, 3)
      .map((index) => variables[index].name)
      .join(", ");
    const module = {
      number,
      bestSet,
      hubs,
      name: bestSet || hubs,
      sets: [],
      traits: [],
      colour: palette.muted,
    };
    module.members = members.map((index) =>
      Object.assign(variables[index], { module, membership: moduleData.membership[index] }),
    );
    partners.forEach(
      (places, member) =>
        (module.members[member].partners = places.map((place) => module.members[place])),
    );
    modules.set(number, module);
  }
  moduleData.map.numbers.forEach(
    (number, disc) => (modules.get(number).colour = moduleData.map.colours[disc]),
  );
  if (moduleData.sets) {
    for (const set of records(moduleData.sets, moduleData.sets.name.length))
      modules.get(set.module).sets.push(set);
  }
  for (const test of traitTests) modules.get(test.module).traits.push(test);
}

// The variables and modules that match a text: by name first, then by sets or annotation.
function findAll(typed) {
  const wanted = typed.toLowerCase();
  const holds = (text) => text.toLowerCase().includes(wanted);
  const closeness = (name) =>
    (name === typed) +
    (name.toLowerCase() === wanted) +
    name.toLowerCase().startsWith(wanted) +
    holds(name);
  const ranked = (things, rate) =>
    things
      .map((thing) => [rate(thing), thing])
      .filter(([rating]) => rating)
      .sort((a, b) => b[0] - a[0]);

  const found = ranked([...variables, ...modules.values()], (thing) => {
    if (thing.members) {
      if (wanted === `m${thing.number}`) return 3;
      return Math.max(
        0,
        ...thing.sets.map(({ name }, rank) => (holds(name) ? (rank ? 0.6 : 0.9) : 0)),
      );
    }
    const annotated = annotationOf(thing).filter(([, text]) => holds(text));
    return Math.max(
      closeness(thing.name),
      ...annotated.map(([, text]) => (closeness(text) > 2 ? 2.5 : 0.5)),
    );
  });
  return found.map(([, thing]) => thing);
}
