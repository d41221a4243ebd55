// Edits a chain on its state diagram. The server lays it out and redraws it after every change.
import { page, select, sendEdits, toast, undo } from "/static/documents/api.js";

const stateForm = document.getElementById("new-state");
const transitionForm = document.getElementById("new-transition");
const deleteButton = document.getElementById("delete-selected");
const actions = [];
let selected = null;

const stateNames = () => [...document.querySelectorAll("#state-names option")].map((option) => option.value);

async function send(edits) {
  try {
    actions.push((await sendEdits(edits)).action);
    return true;
  } catch (refusal) {
    toast(refusal.problems?.[0]?.message ?? refusal.message);
    return false;
  }
}

function addOnSubmit(form, type, complete) {
  form?.addEventListener("submit", async (event) => {
    event.preventDefault();
    const values = complete(Object.fromEntries([...new FormData(form)].map(([name, text]) => [name, text.trim()])));
    if (!values) return;
    // Emptied at once, so that what is typed next is not lost to a slow answer.
    const typed = [...form.querySelectorAll("input")].map((input) => [input, input.value, input.checked]);
    form.reset();
    form.elements[0].focus();
    if (await send([{ op: "add", type, values }])) return;
    for (const [input, value, checked] of typed) Object.assign(input, { value, checked });
  });
}

addOnSubmit(stateForm, "markov_state", ({ name, failed }) => {
  if (stateNames().includes(name)) return void toast(`There is a state called ${name} already.`);
  return { name, failed: Boolean(failed), initial: !failed && !stateNames().length && !actions.length };
});
addOnSubmit(transitionForm, "markov_transition", (values) => values);

function markSelected() {
  for (const shape of document.querySelectorAll(".state-diagram [data-key]")) {
    shape.classList.toggle("selected", shape.dataset.key === selected);
  }
  if (deleteButton) deleteButton.disabled = !document.querySelector(".state-diagram .selected");
}

deleteButton?.addEventListener("click", async () => {
  const version = JSON.parse(document.getElementById("chain-versions").textContent)[selected];
  if (await send([{ op: "delete", key: selected, version }])) toast(`${selected} is deleted. Ctrl+Z brings it back.`);
});

function choose(shape) {
  selected = shape.dataset.key;
  markSelected();
  select(selected, { open: true });
}

function pull(state, down) {
  const svg = state.ownerSVGElement;
  const line = document.createElementNS(svg.namespaceURI, "line");
  const place = (event, end) => {
    const { x, y } = new DOMPoint(event.clientX, event.clientY).matrixTransform(svg.getScreenCTM().inverse());
    line.setAttribute(`x${end}`, x);
    line.setAttribute(`y${end}`, y);
  };
  line.classList.add("pulled");
  place(down, 1);
  place(down, 2);
  svg.append(line);
  const pulling = new AbortController();
  const finish = (event) => {
    pulling.abort();
    line.remove();
    const target = document.elementFromPoint(event.clientX, event.clientY)?.closest(".state[data-key]");
    if (event.type !== "pointerup" || !target || target.dataset.key === state.dataset.key) return;
    transitionForm.elements.source.value = state.dataset.name;
    transitionForm.elements.target.value = target.dataset.name;
    transitionForm.elements.rate.focus();
  };
  document.addEventListener("pointermove", (event) => svg.isConnected && place(event, 2), pulling);
  document.addEventListener("pointerup", finish, pulling);
  document.addEventListener("pointercancel", finish, pulling);
}

document.addEventListener("pointerdown", (event) => {
  const state = event.target.closest(".state-diagram .state[data-key]");
  if (state && page.canEdit && event.button === 0) pull(state, event);
});
document.addEventListener("click", ({ target }) => {
  const shape = target.closest(".state-diagram [data-key]");
  if (shape) choose(shape);
});
document.addEventListener("keydown", (event) => {
  const shape = event.target.closest(".state-diagram [data-key]");
  if (shape && (event.key === "Enter" || event.key === " ")) {
    event.preventDefault();
    choose(shape);
  } else if ((event.ctrlKey || event.metaKey) && event.key === "z" && !event.target.value && actions.length) {
    event.preventDefault();
    undo(actions.pop()).catch((refusal) => toast(refusal.message));
  }
});
new MutationObserver(markSelected).observe(document.querySelector(".tab-body"), { childList: true, subtree: true });
