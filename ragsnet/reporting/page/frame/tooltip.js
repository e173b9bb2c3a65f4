// The one tooltip of a page. Its content is a title, then texts or [label, value] pairs.
const tooltip = {
  box: byId("tooltip"),

  show(target, [title, ...lines]) {
    const line = (content) =>
      Array.isArray(content)
        ? element("div", {}, element("span", {}, content[0]), " ", content[1])
        : element("div", {}, content);
    this.box.replaceChildren(element("strong", {}, title), ...lines.map(line));
    this.box.hidden = false;
    const { left, right, top } = target.getBoundingClientRect();
    const { offsetWidth: width, offsetHeight: height } = this.box;
    const x =
      right + 10 + width < document.documentElement.clientWidth ? right + 10 : left - 10 - width;
    this.box.style.left = `${Math.max(0, x)}px`;
    this.box.style.top = `${Math.max(0, Math.min(top, innerHeight - height))}px`;
  },

  hide() {
    this.box.hidden = true;
  },

  // Show what describe() returns while the pointer or the focus is on the target.
  attach(target, describe) {
    const show = () => this.show(target, describe());
    const hide = () => this.hide();
    return Object.assign(target, {
      onpointerenter: show,
      onfocus: show,
      onpointerleave: hide,
      onblur: hide,
    });
  },
};

addEventListener("keydown", (event) => event.key === "Escape" && tooltip.hide());
addEventListener("click", () => tooltip.hide());
addEventListener("wheel", () => tooltip.hide(), { passive: true });
