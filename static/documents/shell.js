// The frame around every page: Ctrl-K, the side panel and the menu.
import "./forms.js";
import "./mentions.js";
import "./menus.js";
import "./record-form.js";
import "./text-areas.js";
import { page, pickRecord, select } from "./api.js";
import { leaveFor } from "./leaving.js";
import { redraw } from "./live.js";

const panel = document.getElementById("panel");
const CLOSED = "wingspar:panel-closed";
let selected = null;
let pause;

function showPanel() {
  panel.hidden = !selected || localStorage.getItem(CLOSED) === "yes";
  document.querySelector("[data-opens-panel]")?.toggleAttribute("hidden", !selected || !panel.hidden);
  clearTimeout(pause);
  if (panel.hidden) return delete panel.dataset.live;
  panel.dataset.live = `/p/${page.project}/r/${encodeURIComponent(selected)}/panel/`;
  // Someone running down a worksheet needs only the row that they stop at. After an edit, it is on its way already.
  const { turn } = panel;
  pause = setTimeout(() => panel.turn === turn && redraw(panel), 80);
}

async function find() {
  const key = !document.querySelector("dialog[open]") && (await pickRecord());
  if (key) leaveFor(`/p/${page.project}/r/${key}/`);
}

if (panel) {
  document.querySelector("#document-tree [aria-current]")?.scrollIntoView({ block: "nearest" });
  document.body.addEventListener("wingspar:select", ({ detail }) => {
    if (detail.open) localStorage.removeItem(CLOSED);
    selected = detail.key;
    showPanel();
  });
  document.body.addEventListener("click", (event) => {
    const { target } = event;
    const linking = target.closest("[data-confirms]")?.dataset.confirms;
    if (linking && !event.ctrlKey && !event.metaKey) {
      event.preventDefault();
      select(linking, { open: true });
      panel.querySelector("#panel-details")?.setAttribute("open", "");
      panel.scrollTop = 0;
    }
    if (target.closest("[data-finds]")) find();
    if (target.closest("[data-opens-panel]")) select(selected, { open: true });
    if (target.closest(".menu-button")) document.querySelector(".sidebar").classList.toggle("open");
    if (target.closest("[data-closes-panel]")) {
      localStorage.setItem(CLOSED, "yes");
      showPanel();
    }
  });
  const findKey = (event) => {
    if (!(event.ctrlKey || event.metaKey) || event.key.toLowerCase() !== "k") return;
    event.preventDefault();
    find();
  };
  document.addEventListener("keydown", findKey, { capture: true });
  const asked = new URLSearchParams(location.search).get("select");
  if (asked) select(asked, { open: true });
}
