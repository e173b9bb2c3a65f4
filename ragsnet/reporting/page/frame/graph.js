// A graph at given positions, with panning, zooming, and names wherever they fit. With the focus
// on it, the arrow keys walk among the nodes, Enter picks one, and +, − and 0 zoom.
class GraphView {
  static DIRECTIONS = {
    ArrowLeft: [-1, 0],
    ArrowRight: [1, 0],
    ArrowUp: [0, -1],
    ArrowDown: [0, 1],
  };
  static LINE_HEIGHT = 13;
  static STYLES = [
    "fill",
    "opacity",
    "stroke",
    "stroke-width",
    "stroke-dasharray",
    "stroke-linejoin",
    "stroke-opacity",
    "paint-order",
    "font-size",
    "text-anchor",
  ];

  // onMove(view) hears of each pan and zoom, so that another view can follow(view).
  constructor(svg, { onPick = () => {}, onMove = () => {}, mostLabels = Infinity } = {}) {
    Object.assign(this, { svg, onPick, onMove, mostLabels, nodes: [], edges: [] });
    setAttributes(svg, { class: "graph", tabindex: 0, role: "listbox" });
    svg.addEventListener("pointerdown", () => (this.dragged = 0));
    svg.addEventListener("pointermove", ({ buttons, movementX, movementY }) => {
      if (!buttons) return;
      this.dragged += Math.hypot(movementX, movementY);
      this.pan(movementX, movementY);
    });
    svg.addEventListener(
      "wheel",
      (event) => {
        if (!event.ctrlKey && !event.metaKey) return; // Plain scrolling belongs to the page.
        event.preventDefault();
        const { left, top } = svg.getBoundingClientRect();
        this.zoom(event.deltaY < 0 ? 1.15 : 1 / 1.15, event.clientX - left, event.clientY - top);
      },
      { passive: false },
    );
    svg.addEventListener("keydown", (event) => this.press(event));
    svg.addEventListener("blur", () => this.point(null));
    addEventListener("resize", () => this.fit());
  }

  // Nodes, most important first, are {name, x, y} with a radius in pixels, or a size in the units
  // of x and y. They may have a colour, fades (pale unless named), isChosen, describe(), and in
  // place of their name a label of bold lines (title) over plain ones (detail).
  // Edges are {from, to, value}, signed, and may have a colour, a width in pixels and describe().
  // The widest line stands for `strongest`.
  show(nodes, edges, strongest = extent(edges.map((edge) => Math.abs(edge.value)))[1]) {
    Object.assign(this, { nodes, edges });
    for (const node of nodes) node.pull = 0;
    for (const edge of edges) {
      edge.from.pull += edge.to.y - edge.from.y;
      edge.to.pull += edge.from.y - edge.to.y;
      edge.line = svgElement("line", {
        class: edge.value < 0 ? "negative" : "positive",
        stroke: edge.colour ?? (edge.value < 0 ? palette.negative : palette.positive),
        "stroke-width":
          edge.width ?? Math.max(0.6, (3.5 * Math.abs(edge.value)) / (strongest || 1)),
      });
      if (edge.describe) tooltip.attach(edge.line, edge.describe);
    }
    nodes.forEach((node, index) => this.build(node, `${this.svg.id}-${index}`));
    const layer = (items, part) => svgElement("g", {}, ...items.map((item) => item[part]));
    this.svg.replaceChildren(layer(edges, "line"), layer(nodes, "circle"), layer(nodes, "label"));
    this.point(null);
    this.fit();
  }

  build(node, id) {
    node.circle = svgElement("circle", {
      id,
      role: "option",
      "aria-label": node.name,
      fill: node.colour ?? palette.ink,
    });
    node.circle.classList.toggle("chosen", Boolean(node.isChosen));
    node.circle.onclick = () => this.dragged > 4 || this.onPick(node);
    node.circle.onpointerenter = () => this.point(node);
    node.circle.onpointerleave = () => this.point(null);
    const name = shortened(node.name);
    const title = node.title ?? (node.isChosen ? [name] : []);
    const lines = [...title, ...(node.detail ?? (node.isChosen ? [] : [name]))];
    const weight = (line) => (line < title.length ? "bold" : "normal");
    const span = (text, line) =>
      svgElement(
        "tspan",
        { x: 0, y: 10.5 + GraphView.LINE_HEIGHT * line, "font-weight": weight(line) },
        text,
      );
    node.label = svgElement("text", {}, ...lines.map(span));
    node.width = Math.max(...lines.map((text, line) => textWidth(text, `${weight(line)} 11.5px`)));
    node.height = GraphView.LINE_HEIGHT * lines.length;
  }

  // Bring out one node and its edges, or none.
  point(node) {
    this.pointed = node;
    for (const other of this.nodes) other.circle.classList.toggle("pointed", other === node);
    for (const { line, from, to } of this.edges)
      line.classList.toggle("pointed", from === node || to === node);
    this.svg.classList.toggle("pointing", Boolean(node));
    this.svg.setAttribute("aria-activedescendant", node?.circle.id ?? "");
    if (node) tooltip.show(node.circle, node.describe?.() ?? [node.name]);
    else tooltip.hide();
  }

  press(event) {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const { key } = event;
    if (key in GraphView.DIRECTIONS) this.step(...GraphView.DIRECTIONS[key]);
    else if (key === "Enter" && this.pointed) this.onPick(this.pointed);
    else if (key === "+" || key === "=") this.zoom(1.4);
    else if (key === "-") this.zoom(1 / 1.4);
    else if (key === "0") this.fit();
    else return;
    event.preventDefault();
  }

  step(dx, dy) {
    const from = this.pointed;
    const effort = ({ x, y }) => {
      const [along, aside] = [
        (x - from.x) * dx + (y - from.y) * dy,
        (x - from.x) * dy - (y - from.y) * dx,
      ];
      return along > 0 ? along + 2 * Math.abs(aside) : Infinity;
    };
    const next = from
      ? this.nodes.reduce((best, node) => (effort(node) < effort(best) ? node : best), from)
      : this.nodes[0];
    if (!next) return;
    const overshoot = (place, end) => Math.max(0, 40 - place) - Math.max(0, place + 40 - end);
    this.pan(overshoot(next.cx, this.svg.clientWidth), overshoot(next.cy, this.svg.clientHeight));
    this.point(next);
  }

  fit() {
    const { clientWidth: width, clientHeight: height } = this.svg;
    const span = (axis) =>
      extent(
        this.nodes.flatMap((node) => [-1, 1].map((side) => node[axis] + side * (node.size ?? 0))),
      );
    const [[left, right], [top, bottom]] = [span("x"), span("y")];
    const closest = Math.min(190, ...this.nodes.map((node) => 115 / (node.size ?? 0))); // A few nodes stay small.
    this.scale = Math.min((0.88 * width) / (right - left), (height - 56) / (bottom - top), closest);
    this.x = width / 2 - (this.scale * (left + right)) / 2;
    this.y = height / 2 - (this.scale * (top + bottom)) / 2;
    this.pan(0, 0);
  }

  zoom(factor, x = this.svg.clientWidth / 2, y = this.svg.clientHeight / 2) {
    this.scale *= factor;
    this.pan((this.x - x) * (factor - 1), (this.y - y) * (factor - 1));
  }

  pan(dx, dy) {
    this.follow({ scale: this.scale, x: this.x + dx, y: this.y + dy });
    this.onMove(this);
  }

  follow({ scale, x, y }) {
    Object.assign(this, { scale, x, y });
    for (const node of this.nodes) {
      Object.assign(node, {
        cx: x + node.x * scale,
        cy: y + node.y * scale,
        r: node.radius ?? node.size * scale,
      });
      setAttributes(node.circle, { cx: node.cx, cy: node.cy, r: node.r });
    }
    for (const { line, from, to } of this.edges)
      setAttributes(line, { x1: from.cx, y1: from.cy, x2: to.cx, y2: to.cy });
    this.placeLabels();
  }

  // The picture as it stands, as a file that needs no style sheet.
  toFile() {
    const { clientWidth: width, clientHeight: height } = this.svg;
    const copy = svgElement("svg", {
      width,
      height,
      viewBox: `0 0 ${width} ${height}`,
      "font-family": fontFamily,
    });
    for (const shape of this.svg.querySelectorAll("line, circle, text")) {
      const style = getComputedStyle(shape);
      if (style.display === "none") continue;
      const clone = copy.appendChild(shape.cloneNode(true));
      for (const name of GraphView.STYLES) clone.setAttribute(name, style.getPropertyValue(name));
    }
    return new Blob([new XMLSerializer().serializeToString(copy)], { type: "image/svg+xml" });
  }

  // A name goes beside its node, clear of other names and of all dots. Discs, the nodes with a size,
  // lie too close for that: at most mostLabels are named at a time, and those get an outline.
  placeLabels() {
    const { clientWidth, clientHeight } = this.svg;
    const boxOf = ({ cx, cy, r }) => [cx - r, cy - r, 2 * r, 2 * r];
    const overlap = ([x, y, across, down], [a, b, w, h]) =>
      x < a + w + 2 && a < x + across + 2 && y < b + h && b < y + down;
    const isInside = ([x, y, across, down]) =>
      x > 0 && x + across < clientWidth && y > 0 && y + down < clientHeight;
    const taken = this.nodes.filter((node) => node.radius).map(boxOf);
    const isClear = (box) => !taken.some((other) => overlap(box, other));
    const leading = this.nodes
      .filter((node) => node.size)
      .map(boxOf)
      .filter(isInside)
      .slice(0, this.mostLabels);
    const harm = (box) =>
      leading.reduce((sum, disc, rank) => sum + overlap(box, disc) / (rank + 5), 0);

    let nNamed = 0;
    for (const node of this.nodes) {
      const { cx, cy, r, size, width, height, circle, label, pull } = node;
      const above = [cx - width / 2, cy - r - 2 - height];
      const below = [cx - width / 2, cy + r + 2];
      const sides = [
        ...(pull < 0 ? [below, above] : [above, below]), // First the side away from the edges.
        [cx + r + 3, cy - height / 2],
        [cx - r - 3 - width, cy - height / 2],
      ];
      const corners =
        size && r > 0.8 * height && r > 0.35 * width ? [[cx - width / 2, cy - height / 2]] : sides;
      const mayBeNamed =
        !size || (nNamed < this.mostLabels && isClear([cx - r / 2, cy - r / 2, r, r]));
      const [box] = (mayBeNamed ? corners : [])
        .map((corner) => [...corner, width, height])
        .filter((place) => isInside(place) && isClear(place))
        .sort((a, b) => harm(a) - harm(b));
      label.classList.toggle("halo", corners === sides || 2 * r < width);
      label.style.display = box ? "" : "none";
      circle.classList.toggle("named", Boolean(size && box));
      if (node.fades)
        circle.setAttribute(
          "fill",
          box ? node.colour : blend(node.colour, "#ffffff", palette.paleness),
        );
      if (!box) continue;
      label.setAttribute("transform", `translate(${box[0] + width / 2} ${box[1]})`);
      taken.push(
        ...(size ? [[box[0] - 4, box[1] - 4, width + 8, height + 8], boxOf(node)] : [box]),
      );
      nNamed++;
    }
  }
}
