// How variables, edges and modules are named, described and linked, wherever they appear.
const interval = (low, high) =>
  low === null || low === undefined ? "" : `${formatted(low)} to ${formatted(high)}`;
const listed = (names, total) =>
  names.join(", ") + (total > names.length ? ` and ${formatted(total - names.length)} more` : "");

function describeVariable(variable) {
  const { name, degree, module, membership } = variable;
  const inModule = module
    ? [
        [`M${module.number}`, module.name],
        ["Membership", formatted(membership)],
      ]
    : [];
  return [name, ...annotationOf(variable), ...inModule, counted(degree, "edge")];
}

function describeEdge(edge) {
  const effect =
    hasEffects && edge.effect !== null
      ? [["Effect", `${formatted(edge.effect)} (${interval(edge.effect_low, edge.effect_high)})`]]
      : [];
  const plain = "correlation" in edge ? [["Correlation", formatted(edge.correlation)]] : [];
  return [
    edge.ends.map(({ name }) => name).join(" – "),
    ...effect,
    ...plain,
    ["Partial correlation", formatted(edge.pcor)],
  ];
}

function describeModule({ number, members, hubs, sets, traits }) {
  return [
    `M${number}: ${counted(members.length, "variable")}`,
    ["Hubs", hubs],
    ...sets.slice(0, 2).map((set) => ["Set", `${set.name} (q = ${formatted(set.qvalue)})`]),
    ...traits
      .slice(0, 2)
      .map((test) => ["Trait", `${test.name} (r = ${formatted(test.correlation)})`]),
  ];
}

function describeSet({ name, description, overlap, set_size: size, fold, members }) {
  return [
    name,
    description,
    `${formatted(overlap)} of its ${counted(size, "analysed variable")}, ${formatted(fold)} times what chance gives`,
    listed(
      members.slice(0, 12).map((index) => variables[index].name),
      overlap,
    ),
  ];
}

function variableLink(index, text = variables[index].name) {
  const variable = variables[index];
  return tooltip.attach(
    linkButton(text, () => explorer.open(variable)),
    () => describeVariable(variable),
  );
}

function chip({ number, colour }) {
  const made = element("span", { className: "chip" }, `M${number}`);
  made.style.background = colour;
  return made;
}

function moduleLink(module, text = module.name) {
  const link = linkButton(chip(module), () => explorer.open(module));
  link.classList.add("module");
  link.append(element("span", {}, text));
  return tooltip.attach(link, () => describeModule(module));
}
