// Browser-side fixes for ipywidgets, ipyvolume and JupyterLab. `this` is our style element.
const root = this.closest(".rw-root");
if (root) {
  const name = (selector, words) => {
    for (const each of root.querySelectorAll(`${selector}:not([aria-label])`)) {
      each.setAttribute("aria-label", words(each));
    }
  };
  const nameAll = () => {
    // An upload button appends a count of files, so the style sheet shows this instead.
    for (const button of root.querySelectorAll(".widget-upload")) {
      button.dataset.label = button.textContent.replace(/ \(\d+\)$/, "");
    }
    name("[role=slider]", (e) => e.closest(".widget-slider").firstChild.textContent);
    name(".widget-play button", () => "Play or pause");
    name(".rw-entry > * > :is(input, select), .rw-name input, .rw-design-path input", (e) => {
      const column = e.closest(".rw-entry")?.querySelector("b")?.textContent ?? "";
      return `${column} ${e.title || e.parentNode.title}`.trim();
    });
    name(".rw-icon, .widget-upload", (e) => e.title);
    name(".rw-colour-by select", () => "What colours the runs");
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
  // A row that the user adds may lie below what the editor's list shows.
  const names = () => [...root.querySelectorAll(".rw-new-name")];
  let before = null;
  root.addEventListener("click", (e) => (before = e.target.closest(".rw-add") && names()), true);
  new MutationObserver(() => {
    const added = before && names().find((field) => !before.includes(field));
    if (added) {
      before = null;
      setTimeout(() => added.scrollIntoView({ block: "nearest" }), 100);
    }
  }).observe(root, { attributeFilter: ["class"], subtree: true }); // set once it is shown
  // A browser keeps about 16 WebGL contexts. The style sheet offers Redraw on a lost one.
  root.addEventListener("webglcontextlost", (e) => (e.target.dataset.lost = ""), true);

  // The wheel scrolls the page. With Ctrl or ⌘, or as a pinch, it zooms a 3D picture.
  const keepWheel = (e) => {
    if (!e.ctrlKey && !e.metaKey && e.target.closest(".rw-scene")) e.stopPropagation();
  };
  root.addEventListener("wheel", keepWheel, { capture: true, passive: true });

  // A file that Jupyter would drop is replaced by a marker: see controls/upload.py.
  const checkSize = ({ target: input }) => {
    const [file] = input.files;
    if (file?.size > 10e6) {
      const marker = new DataTransfer();
      const type = `application/x-too-large;size=${file.size}`;
      marker.items.add(new File([], file.name, { type }));
      input.files = marker.files;
    }
  };
  // The button's file input is not in the page. It can be reached only as it is clicked.
  const findInput = (e) => {
    if (!e.target.closest(".widget-upload")) return;
    const inputs = HTMLInputElement.prototype;
    inputs.click = function () {
      this.addEventListener("change", checkSize, true);
      HTMLElement.prototype.click.call(this);
    };
    setTimeout(() => delete inputs.click);
  };
  root.addEventListener("click", findInput, true);

  // When the kernel stops, the still picture that the next style element hides comes back.
  new MutationObserver(() => {
    this.nextElementSibling.disabled = root.matches(".jupyter-widgets-disconnected");
  }).observe(root, { attributeFilter: ["class"] });
  root.dataset.scripted = "";
}

// A focused control gets the plain keys, which JupyterLab would take as its shortcuts.
// Escape, Shift+Enter and keys with Ctrl, Alt or ⌘ still reach the notebook.
window.radarWidgetKeys ??= (e) => {
  // While Ctrl is down ipyvolume would select points, and the wheel would not zoom.
  const zooms = e.key === "Control" || e.key === "Meta";
  if (zooms && document.querySelector(".rw-scene:hover")) e.stopPropagation();
  const runsCell = e.shiftKey && e.key === "Enter";
  const plain = !(e.ctrlKey || e.altKey || e.metaKey || runsCell || e.key === "Escape");
  // On the control itself: the notebook's shortcuts match it before any ancestor is read.
  if (e.target.closest?.(".rw-root")) {
    e.target.toggleAttribute("data-lm-suppress-shortcuts", plain);
  }
};
window.addEventListener("keydown", window.radarWidgetKeys, true);
