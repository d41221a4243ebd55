// A record's fields, in the side panel and under Details. Each is stored when it is left.
import { pickRecord, setCells, toast } from "./api.js";
import { storeCells } from "./clashes.js";
import { unstored } from "./live.js";
import { element, showModal } from "./notices.js";
import { inOrder } from "./undoing.js";

const valueOf = (field) => (field.type === "checkbox" ? String(field.checked) : field.value);
// By a field's id: the last value that was sent for it and is not answered yet.
const underWay = new Map();

/** Resolves once the server has answered for every field that was left so far. */
export const fieldsStored = () => inOrder(() => {});

function store(field, value) {
  const { record: key, document: documentKey } = field.closest("[data-record]").dataset;
  const { id, name } = field;
  const earlier = underWay.get(id);
  // Enter, `change` and leaving the field can all ask for one value.
  if (earlier?.value === value) return;
  const sending = { value, seen: field.dataset.seen };
  underWay.set(id, sending);
  field.dataset.sent = "";
  inOrder(async () => {
    if (earlier) sending.seen = earlier.seen;
    const changed = value === sending.seen ? {} : { [name]: value };
    let [stored, fault] = [{}, ""];
    try {
      stored = await storeCells(changed, { [name]: sending.seen }, (values, seen) => setCells(key, values, seen, documentKey));
    } catch (refusal) {
      fault = refusal.problems[0]?.message ?? refusal.message;
      if (refusal.clashes.length) fault += ` ${"paragraphs" in field.dataset ? "Leave the field" : "Press Enter"} to choose, or press Esc to keep theirs.`;
    }
    if (name in stored) sending.seen = value;
    if (underWay.get(id) === sending) underWay.delete(id);
    // The form may have been drawn again meanwhile.
    const shown = document.getElementById(id) ?? field;
    delete shown.dataset.sent;
    shown.ariaInvalid = fault ? "true" : null;
    shown.closest(".field").querySelector(".field-error").textContent = fault;
    if (fault && "typed" in shown.dataset) unstored.set(id, shown);
    if (fault && !shown.isConnected) toast(`${key} was not saved: ${fault} Select it again to see what you typed.`, "bad");
    if (fault) return;
    unstored.delete(id);
    if (name in stored) shown.dataset.seen = value;
    if (valueOf(shown) !== value && shown.type !== "hidden") return;
    if (name in stored) delete shown.dataset.typed;
    else showStored(shown);
  });
}

function showStored(field) {
  delete field.dataset.typed;
  unstored.delete(field.id);
  field.value = field.dataset.seen;
  // The stored value may be someone else's by now.
  delete field.closest("[data-live]")?.drawn;
  document.body.dispatchEvent(new Event("wingspar:changed"));
}

/** Half a rate must not be stored unasked, and the next keys must not reach the editor. So the typing goes on here. */
async function rescue({ target: part, detail: field }) {
  const key = field.closest("[data-record]")?.dataset.record;
  const showsAnother = Boolean(key) && ![undefined, key].includes(part.querySelector("[data-record]")?.dataset.record);
  const isSafe = "sent" in field.dataset || field.value === (field.dataset.seen ?? "") || (showsAnother && unstored.has(field.id));
  if (isSafe || !(key || part.id === "panel") || !field.matches("textarea, [type=text]")) return;
  unstored.set(field.id, field);
  const what = key ? `${field.closest(".field").querySelector("label").textContent} of ${key}` : "your comment";
  const why = showsAnother ? `Someone took ${key} out of this view` : "Someone deleted the record, or it can no longer be edited here,";
  const text = element("textarea", { value: field.value, rows: 3, autofocus: true });
  const button = (value, label, className = "") => element("button", { value, className }, label);
  const buttons = [button("discard", "Discard it", "push"), button("", "Keep it"), ...(showsAnother ? [button("store", "Store it", "primary")] : [])];
  const dialog = element(
    "dialog",
    { ariaLabel: "Text that is not stored" },
    element("p", {}, element("b", {}, `${why} while you were typing.`)),
    element("label", { className: "field" }, element("span", {}, `Not stored: ${what}`), text),
    element("p", { className: "help" }, "Text that you keep comes back when this page shows the field again."),
    element("form", { method: "dialog", className: "row" }, ...buttons),
  );
  const answered = showModal(dialog);
  text.setSelectionRange(field.selectionStart, field.selectionEnd);
  const answer = await answered;
  // The record may have been restored meanwhile.
  const kept = document.getElementById(field.id) ?? field;
  kept.value = text.value;
  if (answer === "store") store(kept, kept.value);
  if (answer === "discard" && key) showStored(kept);
  else if (answer === "discard") unstored.delete(kept.id);
  (kept.isConnected ? kept : part.querySelector("button"))?.focus();
}

document.body.addEventListener("wingspar:field-gone", rescue);

const isField = (target) => target.matches("[data-record] [data-seen]");

document.body.addEventListener("input", ({ target }) => {
  if (!isField(target)) return;
  target.dataset.typed = "";
  delete target.dataset.sent;
});
document.body.addEventListener("change", ({ target }) => isField(target) && store(target, valueOf(target)));

document.body.addEventListener("keydown", (event) => {
  const field = event.target;
  if (!isField(field)) return;
  if (event.key === "Enter" && !event.shiftKey && !event.altKey && field.matches("textarea:not([data-paragraphs]), [type=text]")) {
    event.preventDefault();
    if ("typed" in field.dataset) store(field, valueOf(field));
  } else if (event.key === "Escape" && "typed" in field.dataset && (field.ariaInvalid || !field.matches("[data-paragraphs]"))) showStored(field);
});

document.body.addEventListener("click", async ({ target }) => {
  const button = target.closest("[data-record] :is([data-link], [data-unlink])");
  if (!button) return;
  const field = button.closest(".field").querySelector("[data-seen]");
  const keys = field.value.split(", ").filter(Boolean);
  if (button.dataset.unlink) return store(field, keys.filter((key) => key !== button.dataset.unlink).join(", "));
  const picked = await pickRecord({ type: field.closest("[data-record]").dataset.type, column: field.name });
  const kept = button.dataset.link === "many" ? keys : [];
  // In brackets, a key cannot be taken for another record's identifier.
  if (picked && !keys.includes(picked)) store(field, [...kept, `[${picked}]`].join(", "));
});

addEventListener("beforeunload", (event) => {
  if (unstored.size || document.querySelector("[data-record] [data-typed]")) event.preventDefault();
});
