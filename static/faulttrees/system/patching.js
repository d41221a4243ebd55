// Puts a new drawing on the page, and keeps the shapes that are as before: the browser takes long to set their text.

function arrange(parent, children) {
  const wanted = new Set(children);
  for (const old of [...parent.children]) if (!wanted.has(old)) old.remove();
  let next = parent.firstElementChild;
  for (const one of wanted) {
    if (one === next) next = next.nextElementSibling;
    else parent.insertBefore(one, next);
  }
}

function patched(svg, fresh) {
  for (const { name, value } of fresh.attributes) if (svg.getAttribute(name) !== value) svg.setAttribute(name, value);
  const shapes = new Map([...svg.children].map((one) => [one.dataset.key, one]));
  const keptOr = (one) => (one.isEqualNode(shapes.get(one.dataset.key) ?? null) ? shapes.get(one.dataset.key) : one);
  arrange(svg, [...fresh.children].map(keptOr));
  return svg;
}

export function patch(part, source) {
  const svg = part.querySelector(":scope > svg");
  const keptOr = (one) => (svg && one.matches("svg") ? patched(svg, one) : one);
  arrange(part, [...source.children].map(keptOr));
}
