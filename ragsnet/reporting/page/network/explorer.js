// The graph, its panel and its toolbar. The address says what is shown, so that the browser's Back
// works and a view can be linked to: #map, #strongest, #module=3 or #variable=TP53.
const explorer = {
  graph: new GraphView(byId("graph"), {
    onPick: (node) => explorer.open(node.subject, false),
    mostLabels: moduleData?.map.mostLabels,
  }),
  colouring: byId("colouring")?.querySelector("select"),
  // A map of a few modules says less than the edges themselves.
  home: modules.size >= 15 || !edges.length ? "map" : "strongest",

  // A subject is "map", "strongest", a module or a variable.
  show(subject) {
    this.subject = subject;
    const view =
      subject === "map"
        ? mapView(moduleData.traits?.colourings[this.colouring.value])
        : subject === "strongest"
          ? strongestView()
          : subject.members
            ? moduleView(subject)
            : variableView(subject);
    this.graph.show(view.nodes, view.lines);
    byId("legend").replaceChildren(...view.legend);
    byId("panel").replaceChildren(...view.panel);
    byId("panel").scrollTop = 0;
    byId("show-map")?.setAttribute("aria-pressed", subject === "map");
    byId("show-edges")?.setAttribute("aria-pressed", subject === "strongest");
    if (this.colouring) byId("colouring").hidden = subject !== "map";
  },

  open(subject, isFromLink = true) {
    history.pushState(null, "", this.addressOf(subject));
    byId("search").value = "";
    this.show(subject);
    if (!isFromLink) return;
    byId("panel").focus({ preventScroll: true }); // The link may be gone, and the focus with it.
    byId("network").scrollIntoView({ block: "nearest" });
  },

  addressOf(subject) {
    if (typeof subject === "string") return `#${subject}`;
    return `#${new URLSearchParams(subject.members ? { module: subject.number } : { variable: subject.name })}`;
  },

  addressed() {
    const address = new URLSearchParams(location.hash.slice(1));
    if (!location.hash) return this.home;
    if (address.has("map") && modules.size) return "map";
    if (address.has("strongest") && edges.length) return "strongest";
    return (
      modules.get(Number(address.get("module"))) ??
      variables.find(({ name }) => name === address.get("variable"))
    );
  },

  // Outline these variables in the picture.
  mark(indices) {
    for (const { circle, subject } of this.graph.nodes)
      circle.classList.toggle("chosen", indices.includes(subject.index));
  },

  search(typed) {
    const [best, ...others] = typed ? findAll(typed) : [];
    this.show(best ?? this.addressed() ?? this.home);
    if (typed && !best)
      byId("panel").replaceChildren(
        element("p", { role: "status" }, `Nothing matches “${typed}”.`),
      );
    const link = (thing) => [thing.members ? moduleLink(thing) : variableLink(thing.index)];
    byId("panel").append(
      ...listing("Other matches", formatted(others.length), others.slice(0, 30), link),
    );
  },

  save() {
    const href = URL.createObjectURL(this.graph.toFile());
    const name =
      typeof this.subject === "string"
        ? this.subject
        : this.subject.members
          ? `M${this.subject.number}`
          : this.subject.name;
    element("a", { href, download: `${name}.svg` }).click();
    URL.revokeObjectURL(href);
  },
};

moduleData?.traits?.colourings.forEach(([trait], index) =>
  explorer.colouring.append(new Option(trait, index)),
);
explorer.colouring?.addEventListener("change", () => explorer.show("map"));
byId("show-map")?.addEventListener("click", () => explorer.open("map", false));
byId("show-edges")?.addEventListener("click", () => explorer.open("strongest", false));
byId("search").addEventListener("input", ({ target }) => explorer.search(target.value.trim()));
byId("search").addEventListener(
  "keydown",
  ({ key }) => key === "Enter" && explorer.open(explorer.subject),
);
byId("zoom-in").onclick = () => explorer.graph.zoom(1.4);
byId("zoom-out").onclick = () => explorer.graph.zoom(1 / 1.4);
byId("reset").onclick = () => explorer.graph.fit();
byId("save").onclick = () => explorer.save();
addEventListener("popstate", () => explorer.addressed() && explorer.show(explorer.addressed()));
addEventListener("keydown", (event) => {
  if (event.key !== "/" || event.target.matches("input, select")) return;
  event.preventDefault();
  byId("search").focus();
});
explorer.show(explorer.addressed() ?? explorer.home);
