// The groups side by side, on one layout, panning and zooming together.
const MOST_EDGES_DRAWN = 90;
const views = groups.map((group) => {
  const svg = svgElement("svg", { id: `group-${group}`, "aria-label": `The network of ${levels[group]}` });
  const note = counted(samplesOf[group].length, "sample");
  byId("panels").append(groupFigure(group, note, element("div", { className: "boxed" }, svg)));
  return new GraphView(svg, {
    onPick: (node) => showVariable(node.variable),
    onMove: (moved) => views.forEach((view) => view === moved || view.follow(moved)),
  });
});
let drawn = [];

// `places` maps each variable to its {x, y}.
function drawPanels(shown, places, description, chosen) {
  const rewired = getComputedStyle(document.body).getPropertyValue("--rewired");
  drawn = shown;
  for (const group of groups) {
    const nodes = new Map([...places].map(([variable, { x, y }]) => [variable, {
      variable, x, y,
      name: variables.name[variable],
      radius: 4.5,
      colour: variables.qvalue[variable] <= fdr ? rewired : palette.ink,
      isChosen: variable === chosen,
      describe: () => [variables.name[variable], ["q of its rewiring", formatted(variables.qvalue[variable])]],
    }]));
    const lines = shown.map((edge) => lineOf(edge, group, nodes));
    const targets = lines.map(({ from, to, edge }) => ({ from, to, edge, value: 0, width: 11, describe: () => describeEdge(edge) }));
    views[group].show([...nodes.values()], [...targets, ...lines]);
    for (const { line, edge } of targets) {
      setAttributes(line, { class: edgeDiffers(edge) ? "target marked" : "target", "data-edge": edge });
      line.onclick = () => views[group].dragged > 4 || chooseEdge(edge);
    }
  }
  byId("showing").textContent = description;
}

function lineOf(edge, group, nodes) {
  const [from, to] = endsOf(edge).map((end) => nodes.get(end));
  const value = edges.effect[group][edge] ?? 0;
  const isClear = edges.low[group][edge] > 0 || edges.high[group][edge] < 0;
  return { edge, from, to, value, width: Math.max(0.5, 5 * Math.abs(value)), colour: isClear ? undefined : palette.muted };
}

const describeEdge = (edge) => [edgeName(edge), verdictOn(edge), ...groups.map((group) => [levels[group], effectText(edge, group)])];

function drawAmong(members, description, chosen) {
  const places = new Map(members.map((variable) => [variable, {}]));
  const shown = allEdges.filter((edge) => endsOf(edge).every((end) => places.has(end))).slice(0, MOST_EDGES_DRAWN);
  const links = shown.map((edge) => ({ from: places.get(edges.source[edge]), to: places.get(edges.target[edge]) }));
  arrange([...places.values()], links);
  drawPanels(shown, places, description, chosen);
}

function neighboursOf(centres) {
  const touching = allEdges.filter((edge) => endsOf(edge).some((end) => centres.includes(end)));
  return [...new Set([...centres, ...touching.slice(0, 30).flatMap(endsOf)])];
}

function showOverview() {
  const places = new Map(overview.variables.map((variable, i) => [variable, { x: overview.positions[i][0], y: overview.positions[i][1] }]));
  const nMarked = Math.min(edges.change.length, overview.nEdges);
  const parts = [nMarked && `${counted(nMarked, "differing edge")}`, overview.nEdges - nMarked && counted(overview.nEdges - nMarked, "strong edge")];
  drawPanels(range(overview.nEdges), places, parts.filter(Boolean).join(" and ") || "No group has an edge");
}

function showVariable(variable) {
  drawAmong(neighboursOf([variable]), `${shortened(variables.name[variable])} and its neighbours in any group`, variable);
  if (drawn.length) chooseEdge(drawn.find((edge) => endsOf(edge).includes(variable)));
  else byId("detail").replaceChildren();
}

function showModule(module) {
  drawAmong(modules.members[module], `The central members of module ${modules.number[module]}`);
  showModuleDetail(module);
}

function showEdge(edge) {
  if (!drawn.includes(edge)) drawAmong(neighboursOf(endsOf(edge)), `Around ${shortened(edgeName(edge), 60)}`);
  chooseEdge(edge);
}

function chooseEdge(edge) {
  for (const line of document.querySelectorAll("line.target")) line.classList.toggle("chosen", Number(line.dataset.edge) === edge);
  showEdgeDetail(edge);
}

byId("overview").onclick = showOverview;
byId("search").oninput = ({ target }) => {
  const wanted = target.value.trim().toLowerCase();
  const matches = variables.name.filter((name) => name.toLowerCase().includes(wanted));
  byId("names").replaceChildren(...matches.slice(0, 20).map((value) => element("option", { value })));
  const exact = variables.name.findIndex((name) => name.toLowerCase() === wanted);
  if (exact >= 0) showVariable(exact);
};

showOverview();
if (edgeDiffers(0)) chooseEdge(0);
else if (modules.qvalue[0] <= fdr) showModule(0);
else if (allEdges.length) chooseEdge(0);
