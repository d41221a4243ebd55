// Short messages and questions to the user.

export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

let saveStateTimer;

export function showSaveState(text, milliseconds) {
  const state = document.querySelector(".save-state");
  state.textContent = text;
  clearTimeout(saveStateTimer);
  if (milliseconds) saveStateTimer = setTimeout(() => (state.textContent = ""), milliseconds);
}

export function toast(text, tone = "info") {
  // A line must not end inside a figure such as 8e-6.
  const parts = text.split(/(\d[\d.]*e-\d+)/).map((part, number) => (number % 2 ? element("span", { className: "unbroken" }, part) : part));
  const notice = element("p", { className: `notice ${tone}` }, ...parts);
  document.querySelector(".toasts").append(notice);
  setTimeout(() => notice.remove(), 4000 + 50 * text.length);
}

export function dismissToast(text) {
  for (const notice of document.querySelectorAll(".toasts > *")) if (notice.textContent === text) notice.remove();
}

/** Resolves to whether the user agreed. */
export function confirmDialog(text, lines = [], yes = "Go on") {
  const shown = lines.length > 12 ? [...lines.slice(0, 12), `… and ${lines.length - 12} more`] : lines;
  const buttons = element(
    "form",
    { method: "dialog", className: "row" },
    element("button", { className: "push", value: "" }, "Cancel"),
    element("button", { className: "primary", value: "yes" }, yes),
  );
  const list = element("ul", {}, ...shown.map((line) => element("li", {}, line)));
  const dialog = element("dialog", { ariaLabel: text }, element("p", {}, text), list, buttons);
  return showModal(dialog).then((answer) => answer === "yes");
}

/** The caret can stay behind in a closed dialog and go with it. The focused field would then drop all that is typed. */
export function removeDialog(dialog) {
  dialog.remove();
  const field = document.activeElement;
  if (Number.isInteger(field.selectionStart)) field.setSelectionRange(field.selectionStart, field.selectionEnd);
}

/** Resolves to the dialog's `returnValue` once it is closed and gone. */
export function showModal(dialog) {
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((resolve) =>
    dialog.addEventListener("close", () => {
      removeDialog(dialog);
      resolve(dialog.returnValue);
    }),
  );
}
