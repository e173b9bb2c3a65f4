// Give nodes an x and a y, the same each time, with edges about one unit long.
function arrange(nodes, edges) {
  const UNIT = 50; // d3's defaults suit pixels.
  const WIDENING = 1.25; // Pages and names are wider than high.
  const bodies = new Map(nodes.map((node) => [node, {}]));
  const links = edges.map(({ from, to }) => ({ source: bodies.get(from), target: bodies.get(to) }));
  d3.forceSimulation([...bodies.values()])
    .force("edges", d3.forceLink(links).distance(UNIT))
    .force("spread", d3.forceManyBody().strength(-160))
    .force("room", d3.forceCollide(0.45 * UNIT))
    .force("x", d3.forceX().strength(0.08))
    .force("y", d3.forceY().strength(0.16))
    .stop()
    .tick(300);
  for (const [node, { x, y }] of bodies)
    Object.assign(node, { x: (WIDENING * x) / UNIT, y: y / UNIT });
}
