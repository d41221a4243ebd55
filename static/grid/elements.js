// Builds elements. Users' text only ever becomes a text node or an attribute's value.

export function element(tag, attributes = {}, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") made.addEventListener(name, value);
    else if (value || value === 0) made.setAttribute(name, value === true ? "" : value);
  }
  made.append(...children.filter(Boolean));
  return made;
}

export function button(label, click, attributes = {}) {
  return element("button", { type: "button", click, ...attributes }, label);
}

export function checkbox(label, checked, change, note = "") {
  const input = element("input", { type: "checkbox", checked, change: () => change(input.checked) });
  return element("label", { class: "grid-check" }, input, element("span", {}, label), element("small", {}, note));
}

export function counted(number, noun) {
  return `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;
}
