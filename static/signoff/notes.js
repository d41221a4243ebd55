// What is typed under "What is new" outlasts a reload and another choice of the set, until it is submitted.
import { page } from "../documents/api.js";

const fields = () => document.querySelectorAll("[data-note-of]");
const nameOf = (field) => `wingspar:note:${document.body.dataset.user}:${page.project}:${field.dataset.noteOf}`;

function restore() {
  for (const field of fields()) field.value = sessionStorage.getItem(nameOf(field)) ?? field.value;
}

document.body.addEventListener("input", ({ target }) => target.dataset.noteOf && sessionStorage.setItem(nameOf(target), target.value));
document.body.addEventListener("htmx:afterSwap", restore);
document.body.addEventListener("htmx:beforeOnLoad", ({ detail }) => {
  const isSubmitted = detail.elt.querySelector("[data-note-of]") && detail.xhr.getResponseHeader("HX-Redirect")?.includes("/reviews/");
  if (isSubmitted) fields().forEach((field) => sessionStorage.removeItem(nameOf(field)));
});
restore();
