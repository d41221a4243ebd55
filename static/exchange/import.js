// The import form: any change asks the server for a new preview.
import { element } from "../documents/notices.js";

const form = document.getElementById("import");
const chooser = form.elements.files;
const preview = () => form.dispatchEvent(new Event("preview"));

function refuse(message) {
  document.getElementById("preview").replaceChildren(element("p", { className: "notice bad", role: "alert" }, message));
}

// The files are sent with every preview. Copies stay as they are when the user saves the original again.
async function take(files) {
  if (!files.length) return document.getElementById("preview").replaceChildren();
  const most = Number(chooser.dataset.mostBytes);
  if (files.reduce((sum, file) => sum + file.size, 0) > most) {
    return refuse(`${files[0].name} is larger than ${most / 1e6} MB, the most that is read.`);
  }
  const copies = new DataTransfer();
  try {
    for (const file of files) copies.items.add(new File([await file.arrayBuffer()], file.name));
  } catch {
    return refuse(`${files[0].name} cannot be opened.`);
  }
  chooser.files = copies.files;
  preview();
}

form.addEventListener("change", ({ target }) => {
  if (target === chooser) return take([...chooser.files]);
  // A height means nothing without the line at which it starts.
  if (target.name.endsWith("header_rows") && target.value) {
    const line = form.elements[target.name.replace(/rows$/, "line")];
    line.value ||= line.placeholder;
  }
  if (target.name !== "title") preview();
});

form.addEventListener("click", ({ target }) => {
  const { headerLine, prefix } = target.dataset;
  if (!headerLine) return;
  form.elements[`${prefix}header_line`].value = headerLine;
  form.elements[`${prefix}header_rows`].value = "";
  preview();
});

// The sheet is drawn anew after each change, and must stay where the user was reading.
let scrolled = [];
form.addEventListener("htmx:beforeSwap", () => {
  scrolled = [...form.querySelectorAll(".sheet")].map((one) => [one.id, { left: one.scrollLeft, top: one.scrollTop }]);
});
form.addEventListener("htmx:afterSwap", () => {
  for (const [id, place] of scrolled) document.getElementById(id)?.scrollTo(place);
});

// Enter in a setting means "show me", not "import".
form.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || !event.target.matches("input:not([name=title], [type=file])")) return;
  event.preventDefault();
  event.target.blur();
});

// A jump to a question's anchor would leave it under the bar with the Import button.
form.addEventListener("click", (event) => {
  const asked = event.target.matches(".notice a") && document.getElementById(event.target.hash.slice(1));
  if (!asked) return;
  event.preventDefault();
  asked.scrollIntoView({ block: "center", inline: "center" });
  asked.focus();
});

// The differences appear only after the last answer, and above it. Nobody should confirm them unseen.
let wasAsking = false;
form.addEventListener("htmx:afterSettle", () => {
  if (wasAsking) form.querySelector(".differences")?.scrollIntoView({ block: "center" });
  wasAsking = Boolean(form.querySelector(".unanswered"));
});

// A second press must not make a second document.
form.addEventListener("submit", ({ submitter }) => setTimeout(() => submitter?.setAttribute("disabled", "")));
form.addEventListener("htmx:afterRequest", ({ detail }) => {
  if (!detail.successful) form.elements.confirm?.removeAttribute("disabled");
});

form.addEventListener("dragover", (event) => {
  event.preventDefault();
  form.classList.add("dragged-over");
});
form.addEventListener("dragleave", () => form.classList.remove("dragged-over"));
form.addEventListener("drop", (event) => {
  event.preventDefault();
  form.classList.remove("dragged-over");
  take([...event.dataTransfer.files]);
});
