// What ipywidgets and ipyvolume leave undone in the page. `this` is our style element.
const root = this.closest(".rw-root");
if (root) {
  const name = (selector, words) => {
    for (const each of root.querySelectorAll(`${selector}:not([aria-label])`)) {
      each.setAttribute("aria-label", words(each));
    }
  };
  const nameAll = () => {
    name("[role=slider]", (e) => e.closest(".widget-slider").firstChild.textContent);
    name(".widget-play button", () => "Play or pause");
    name(".rw-factor :is(input, select)", (e) => {
      const row = e.closest(".rw-factor");
      const column = [...row.children].findIndex((cell) => cell.contains(e));
      return row.parentNode.firstChild.children[column].textContent;
    });
    name(".rw-icon, .widget-upload", (e) => e.title);
    name(".rw-degrees input", () => "Angle in degrees");
    name(".rw-triplets select", () => "The worst triplets");
    name(".rw-rivals select", () => "The designs to compare");
    name(".rw-columns-menu select", (e) => {
      const menu = e.closest(".rw-columns-menu");
      return `Factor on axis ${[...menu.parentNode.children].indexOf(menu) + 1}`;
    });
  };
  nameAll();
  new MutationObserver(nameAll).observe(root, { childList: true, subtree: true });
  // A browser keeps about 16 WebGL contexts. The style sheet offers Redraw on a lost one.
  root.addEventListener("webglcontextlost", (e) => (e.target.dataset.lost = ""), true);
  root.dataset.scripted = "";
}
