// A graph at given positions, with panning, zooming, and names wherever they fit.
class GraphView {
  constructor(svg, onPick) {
    Object.assign(this, { svg, onPick, nodes: [], edges: [] });
    this.ruler = document.createElement("canvas").getContext("2d");
    this.ruler.font = "11px system-ui, sans-serif";
    svg.addEventListener("pointermove", (event) => {
      if (!event.buttons) return;
      this.x += event.movementX;
      this.y += event.movementY;
      this.place();
    });
    svg.addEventListener("wheel", (event) => {
      if (!event.ctrlKey && !event.metaKey) return; // Plain scrolling belongs to the page.
      event.preventDefault();
      this.zoom(event.deltaY < 0 ? 1.15 : 1 / 1.15, event.offsetX, event.offsetY);
    }, { passive: false });
    addEventListener("resize", () => this.fit());
  }

  // Nodes are {id, name, x, y, radius, chosen}, most important first; edges are {from, to, pcor}.
  show(nodes, edges) {
    Object.assign(this, { nodes, edges });
    this.svg.replaceChildren();
    const strongest = Math.max(...edges.map((edge) => Math.abs(edge.pcor))) || 1;
    for (const node of nodes) node.pull = 0;
    for (const edge of edges) {
      edge.from.pull += edge.to.y - edge.from.y;
      edge.to.pull += edge.from.y - edge.to.y;
      edge.line = this.add("line", {
        class: edge.pcor < 0 ? "negative" : "positive",
        "stroke-width": Math.max(0.5, (4 * Math.abs(edge.pcor)) / strongest),
      });
    }
    for (const node of nodes) {
      node.circle = this.add("circle", { r: node.radius, class: node.chosen ? "chosen" : "" });
      node.circle.append(this.add("title", {}, node.name));
      node.circle.addEventListener("click", () => this.onPick(node.id));
    }
    for (const node of nodes) {
      const text = node.name.length > 34 ? node.name.slice(0, 33) + "…" : node.name;
      node.label = this.add("text", {}, text);
      node.width = this.ruler.measureText(text).width;
    }
    this.fit();
  }

  add(tag, attributes, text = "") {
    const made = document.createElementNS(this.svg.namespaceURI, tag);
    made.textContent = text;
    return this.svg.appendChild(this.set(made, attributes));
  }

  set(target, attributes) {
    for (const [name, value] of Object.entries(attributes)) target.setAttribute(name, value);
    return target;
  }

  fit() {
    const { clientWidth: width, clientHeight: height } = this.svg;
    const span = (values) => [Math.min(...values), Math.max(...values)];
    const [left, right] = span(this.nodes.map((node) => node.x));
    const [top, bottom] = span(this.nodes.map((node) => node.y));
    this.scale = Math.min((0.88 * width) / (right - left), (0.92 * height) / (bottom - top), 240);
    this.x = width / 2 - (this.scale * (left + right)) / 2;
    this.y = height / 2 - (this.scale * (top + bottom)) / 2;
    this.place();
  }

  zoom(factor, x = this.svg.clientWidth / 2, y = this.svg.clientHeight / 2) {
    this.scale *= factor;
    this.x = x + (this.x - x) * factor;
    this.y = y + (this.y - y) * factor;
    this.place();
  }

  place() {
    const taken = this.nodes.map((node) => {
      node.cx = this.x + node.x * this.scale;
      node.cy = this.y + node.y * this.scale;
      this.set(node.circle, { cx: node.cx, cy: node.cy });
      return [node.cx - node.radius, node.cy - node.radius, 2 * node.radius, 2 * node.radius];
    });
    for (const { line, from, to } of this.edges) {
      this.set(line, { x1: from.cx, y1: from.cy, x2: to.cx, y2: to.cy });
    }
    for (const node of this.nodes) this.placeLabel(node, taken);
  }

  placeLabel({ cx, cy, radius, width, label, pull }, taken) {
    const gap = radius + 2;
    const height = 13;
    const isFree = ([x, y]) =>
      x > 0 && x + width < this.svg.clientWidth &&
      taken.every(([a, b, w, h]) => x + width + 3 < a || a + w + 1 < x || y + height < b || b + h < y);
    const above = [cx - width / 2, cy - gap - height];
    const below = [cx - width / 2, cy + gap];
    const corner = [
      ...(pull < 0 ? [below, above] : [above, below]), // First the side away from the edges.
      [cx + gap, cy - height / 2],
      [cx - gap - width - 2, cy - height / 2],
    ].find(isFree);
    label.style.display = corner ? "" : "none";
    if (!corner) return;
    this.set(label, { x: corner[0], y: corner[1] + 10 });
    taken.push([...corner, width + 3, height]);
  }
}
