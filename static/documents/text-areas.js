// Text areas grow with their text. This does it where the browser lacks `field-sizing`.

// The grid sizes its own.
const GROWING = "textarea:not(.grid-input)";
// By text area: its width and the height that it was given, when it was last fitted.
const fitted = new WeakMap();

function fit(area) {
  const isResizedByHand = area.style.height !== (fitted.get(area)?.height ?? "");
  if (!area.offsetWidth || isResizedByHand) return;
  // The margin holds its place while it is measured, or the page would shorten and scroll.
  Object.assign(area.style, { marginBottom: `${area.offsetHeight}px`, height: "0", overflowY: "hidden" });
  const height = `${area.scrollHeight + area.offsetHeight - area.clientHeight}px`;
  Object.assign(area.style, { marginBottom: "", height, overflowY: "" });
  fitted.set(area, { width: area.offsetWidth, height });
}

function keepFitted() {
  // It also tells when one is first shown, as in a part that was folded.
  const widths = new ResizeObserver((entries) => {
    for (const { target } of entries) {
      if (!target.isConnected) widths.unobserve(target);
      else if (target.offsetWidth !== fitted.get(target)?.width) requestAnimationFrame(() => fit(target));
    }
  });
  const watch = (node) => {
    for (const area of node.matches?.(GROWING) ? [node] : (node.querySelectorAll?.(GROWING) ?? [])) {
      fit(area);
      widths.observe(area);
    }
  };
  const added = new MutationObserver((changes) => changes.forEach(({ addedNodes }) => addedNodes.forEach(watch)));
  added.observe(document.body, { childList: true, subtree: true });
  watch(document.body);
  document.addEventListener("input", ({ target }) => target.matches(GROWING) && fit(target), true);
  // A script may change the text in answer to these, and that fires no event of its own.
  for (const name of ["reset", "keyup", "click"]) {
    const areas = ({ target }) => target.closest?.("form")?.querySelectorAll(GROWING) ?? [];
    document.addEventListener(name, (event) => areas(event).forEach((area) => requestAnimationFrame(() => fit(area))), true);
  }
}

if (!CSS.supports("field-sizing", "content")) keepFitted();
