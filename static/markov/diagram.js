// Edits a chain on its state diagram. The server lays it out and redraws it after every change.
import { confirmDialog, page, request, select, sendEdits, toast } from "../documents/api.js";
import { inOrder } from "../documents/undoing.js";

const stateForm = document.getElementById("new-state");
const transitionForm = document.getElementById("new-transition");
const deleteButton = document.getElementById("delete-selected");
const initialButton = document.getElementById("make-initial");
const VERBS = { connect: "Add", delete: "Delete", forget: "Take it out" };
let selected = null;

/** Resolves to whether `write` stored its change. */
const stored = (write) => inOrder(write).catch((refusal) => void toast(refusal.problems?.[0]?.message ?? refusal.message, "bad"));

/** The server asks before a change reaches records that the user did not name. */
async function changeStates(change) {
  try {
    return await request("POST", document.querySelector(".chain-tools").dataset.address, change);
  } catch (refusal) {
    if (refusal.code !== "needs_answer") throw refusal;
    const { message, problems } = refusal;
    const agrees = await confirmDialog(message, problems.map((one) => one.message), VERBS[change.op]);
    return agrees && changeStates({ ...change, agreed: problems.map((one) => one.record) });
  }
}

function addOnSubmit(form, op) {
  form?.addEventListener("submit", async (event) => {
    event.preventDefault();
    const values = Object.fromEntries(new FormData(form));
    // Emptied at once, so that what is typed next is not lost to a slow answer.
    const typed = [...form.querySelectorAll("input")].map((input) => [input, input.value, input.checked]);
    form.reset();
    form.elements[0].focus();
    if (await stored(() => changeStates({ op, ...values }))) return;
    for (const [input, value, checked] of typed) Object.assign(input, { value, checked });
  });
}

addOnSubmit(stateForm, "add");
addOnSubmit(transitionForm, "connect");

const selectedState = () => document.querySelector(".state-diagram .state.selected");

function markSelected() {
  for (const shape of document.querySelectorAll(".state-diagram [data-key]")) {
    shape.classList.toggle("selected", shape.dataset.key === selected);
  }
  if (deleteButton) deleteButton.disabled = !document.querySelector(".state-diagram .selected");
  if (initialButton) initialButton.disabled = !selectedState();
}

deleteButton?.addEventListener("click", async () => {
  const record = { op: "delete", key: selected, version: JSON.parse(document.getElementById("chain-versions").textContent)[selected] };
  const write = selectedState() ? () => changeStates(record) : () => sendEdits([record]);
  if (await stored(write)) toast(`${record.key} is deleted. Ctrl+Z brings it back.`);
});

initialButton?.addEventListener("click", () => {
  const key = selected;
  stored(() => changeStates({ op: "initial", key }));
});

document.addEventListener("click", ({ target }) => {
  const op = target.closest("[data-mends] [data-op]")?.dataset.op;
  if (!op) return;
  const gap = target.closest("[data-mends]");
  const choice = gap.querySelector("select");
  if (!choice.value && ["initial", "correct"].includes(op)) return choice.showPicker();
  stored(() => changeStates({ op, name: gap.dataset.mends, key: choice.value }));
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
    transitionForm.elements.start.value = state.dataset.name;
    transitionForm.elements.end.value = target.dataset.name;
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
  }
});
new MutationObserver(markSelected).observe(document.querySelector(".tab-body"), { childList: true, subtree: true });
