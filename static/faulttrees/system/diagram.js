// Starts the block diagram's editor, and leads its forms and buttons to their steps. The server lays it out.
import { select } from "../../documents/api.js";
import { element } from "../../documents/notices.js";
import "./keyboard.js";
import { patch } from "./patching.js";
import { choose, deleteChosen, drawing, enter, markChosen, NO_FAILURE, query, show, side, store, toggleFailure, tools } from "./state.js";

const LEAST_FITTED = 0.55;
const RULE_WORDS = ["all(", "atleast(", "and ", "or ", "never"];
// Null until the user zooms: the drawing then fits, for as long as it can be read.
let scale = null;

function zoom(factor) {
  const svg = drawing.querySelector("svg");
  if (!svg) return;
  const { width, height } = svg.viewBox.baseVal;
  const fitting = Math.min(1, (drawing.clientWidth - 4) / width, (drawing.clientHeight - 4) / height);
  const now = scale ?? Math.max(LEAST_FITTED, fitting);
  if (factor) scale = factor === "fit" ? fitting : Math.max(0.1, Math.min(3, now * factor));
  Object.assign(svg.style, { width: `${width * (scale ?? now)}px`, height: `${height * (scale ?? now)}px` });
}

function offerTypes() {
  const list = tools.querySelector("[name=block_type]");
  const names = [...document.getElementById("system-types").options].map(({ value }) => value);
  if (!list || list.dataset.names === names.join()) return;
  const { value } = list;
  list.dataset.names = names.join();
  list.querySelector("[data-own]")?.remove();
  const group = element("optgroup", { label: "This model" }, ...names.map((name) => new Option(name, name)));
  group.dataset.own = "";
  if (names.length) list.firstElementChild.after(group);
  list.value = value;
}

function drawn() {
  zoom();
  markChosen();
  offerTypes();
}

drawing.patch = patch;
new MutationObserver(drawn).observe(drawing, { childList: true });
new ResizeObserver(() => zoom()).observe(drawing);
drawn();

document.body.addEventListener("submit", async (event) => {
  const form = event.target.closest(":is(.system-tools, #system-side) [data-op]");
  if (!form) return;
  event.preventDefault();
  const { op } = form.dataset;
  const values = Object.fromEntries(new FormData(form));
  // Emptied at once, so that what is typed next is not lost to a slow answer.
  const emptied = op === "rule" ? [] : [...form.querySelectorAll("input:not([type=hidden])")];
  for (const input of emptied) input.value = input.defaultValue;
  if (op === "connect") form.elements.pairing.value = "order";
  const done = await store({ op, ...values });
  for (const input of done ? [] : emptied) (document.getElementById(input.id) ?? input).value = values[input.name];
  if (done && op === "rule") delete document.getElementById(form.elements.rule.id)?.dataset.typed;
  const blocks = done?.added.filter((key) => key.startsWith("BL-")) ?? [];
  if (blocks.length && op !== "repeat") choose(blocks.slice(0, 1));
});

side.addEventListener("change", ({ target }) => {
  if (target.id === "trial-cause") {
    const [name, ...value] = target.value.split("=");
    return show({ ...NO_FAILURE, ...(name && { [name]: value.join("=") }) });
  }
  // The choice must outlast a colleague's change.
  if (target.id.startsWith("class-")) target.dataset.typed = "";
  const form = target.closest("[data-op=rule]");
  if (!form?.isConnected) return;
  if (target.name === "plain") form.elements.rule.value = target.value;
  if (form.dataset.sent === form.elements.rule.value) return;
  form.dataset.sent = form.elements.rule.value;
  form.requestSubmit();
});

// Enter would also send the form, after the change has.
side.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || !event.target.matches("[data-op=rule] input")) return;
  event.preventDefault();
  delete event.target.form.dataset.sent;
  event.target.dispatchEvent(new Event("change", { bubbles: true }));
});

// The browser offers whole lines, so each is what is typed so far with one more word.
const completions = document.body.appendChild(element("datalist", { id: "rule-words" }));
side.addEventListener("input", ({ target }) => {
  if (!target.dataset.words) return;
  if (target.closest("[data-op=rule]")) target.dataset.typed = "";
  const [, before, begun] = target.value.match(/^(.*?)([\w*.]*)$/);
  const words = [...JSON.parse(target.dataset.words), ...RULE_WORDS].filter((word) => word.startsWith(begun));
  completions.replaceChildren(...words.slice(0, 30).map((word) => new Option("", before + word)));
  target.setAttribute("list", completions.id);
});

const BUTTONS = {
  zooms: zoom,
  enters: enter,
  fails: toggleFailure,
  picks: (key) => choose([key]),
  opens: (key) => select(key, { open: true }),
  step: (step) => show({ step: query.get("step") === step ? "" : step }),
  mendsAll: () => show(NO_FAILURE),
  does: (op) => (op === "delete" ? deleteChosen() : store({ op })),
};

document.body.addEventListener("click", ({ target }) => {
  const marks = target.closest(":is(.system-tools, #system-side) button")?.dataset ?? {};
  for (const name of Object.keys(marks)) BUTTONS[name]?.(marks[name]);
});
