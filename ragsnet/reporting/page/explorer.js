// Joins the data to the graph, the search box and the tables.
const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const pcor = data.edgeColumns["Partial correlation"];
const degree = data.nodeColumns.Edges;
const view = new GraphView(byId("graph"), focus);
const MOST_AROUND = 24;

const nodeAt = (id, x, y) => ({ id, x, y, name: data.names[id], radius: 3 + Math.sqrt(Math.min(degree[id], 9)) });

function nameButton(id) {
  const onclick = () => {
    focus(id);
    byId("network").scrollIntoView({ block: "nearest" });
  };
  return element("button", { className: "name", onclick }, data.names[id]);
}

function edgesAmong(nodes, nEdges) {
  const shown = new Map(nodes.map((node) => [node.id, node]));
  return data.edges.slice(0, nEdges).flatMap(([a, b], edge) =>
    shown.has(a) && shown.has(b) ? [{ from: shown.get(a), to: shown.get(b), pcor: pcor[edge] }] : []);
}

function overview() {
  const nodes = data.drawnNodes.map((id, index) => nodeAt(id, ...data.positions[index]));
  view.show(nodes.sort((a, b) => a.id - b.id), edgesAmong(nodes, data.nDrawn));
  byId("neighbours").replaceChildren(
    element("p", { className: "caption" }, "Click a variable, or search for one, to see its neighbours."),
  );
}

function focus(id, otherMatches = []) {
  const links = data.edges.flatMap(([a, b], edge) =>
    a === id || b === id ? [{ other: a + b - id, pcor: pcor[edge] }] : []);
  const around = links.slice(0, MOST_AROUND).map(({ other }, index, { length }) => {
    const angle = (2 * Math.PI * index) / length;
    return nodeAt(other, 1.1 * Math.sin(angle + 0.6), -Math.cos(angle + 0.6));
  });
  const nodes = [{ ...nodeAt(id, 0, 0), radius: 9, chosen: true }, ...around];
  // With many neighbours, the edges among them would bury those of the variable itself.
  const edges = edgesAmong(nodes).filter((e) => around.length <= 10 || e.from.id === id || e.to.id === id);
  view.show(nodes, edges);

  let count = `${formatted(degree[id])} neighbour${degree[id] === 1 ? "" : "s"}`;
  if (links.length < degree[id]) count += `, of which this page holds ${formatted(links.length)}`;
  if (links.length > MOST_AROUND) count += `; the strongest ${MOST_AROUND} are drawn`;
  const item = ({ other, pcor }) =>
    element("li", {}, nameButton(other), element("span", {}, (pcor > 0 ? "+" : "") + formatted(pcor)));
  const panel = byId("neighbours");
  panel.replaceChildren(
    element("h3", {}, data.names[id]),
    element("p", { className: "caption" }, count),
    element("ul", { className: "links" }, ...links.map(item)),
  );
  if (otherMatches.length) {
    panel.append(
      element("p", { className: "caption" }, "Other matches"),
      element("ul", {}, ...otherMatches.slice(0, 20).map((other) => element("li", {}, nameButton(other)))),
    );
  }
}

function search() {
  const typed = byId("search").value.trim();
  if (!typed) return overview();
  const wanted = typed.toLowerCase();
  const closeness = (name) => (name === typed) + (name.toLowerCase() === wanted) + name.toLowerCase().startsWith(wanted);
  const matches = data.names
    .flatMap((name, id) => (name.toLowerCase().includes(wanted) ? [id] : []))
    .sort((a, b) => closeness(data.names[b]) - closeness(data.names[a]));
  if (matches.length) return focus(matches[0], matches.slice(1));
  overview();
  byId("neighbours").replaceChildren(element("p", {}, `No variable on this page matches “${typed}”.`));
}

const numberColumns = (columns) =>
  Object.entries(columns).map(([title, values]) => ({ title, value: (row) => values[row] }));
const nameColumn = (title, idOf) =>
  ({ title, value: (row) => data.names[idOf(row)], link: (row) => nameButton(idOf(row)) });

byId("search").addEventListener("input", search);
byId("zoom-in").onclick = () => view.zoom(1.4);
byId("zoom-out").onclick = () => view.zoom(1 / 1.4);
byId("reset").onclick = () => {
  byId("search").value = "";
  overview();
};
overview();
addTable(
  byId("edges"),
  [
    nameColumn("Variable", (row) => data.edges[row][0]),
    nameColumn("Variable", (row) => data.edges[row][1]),
    ...numberColumns(data.edgeColumns),
  ],
  data.edges.length,
);
addTable(byId("hubs"), [nameColumn("Variable", (row) => row), ...numberColumns(data.nodeColumns)], data.names.length);
