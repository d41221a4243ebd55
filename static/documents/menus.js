// A `details.menu` opens by itself. This closes it as a menu closes, and moves through it with the arrow keys.
const openMenu = () => document.querySelector(".menu[open]");

function closeUnlessWithin({ target }) {
  const menu = openMenu();
  if (menu && !menu.contains(target)) menu.open = false;
}

function steer(event) {
  const menu = event.target.closest?.(".menu");
  if (!menu || event.ctrlKey || event.metaKey || event.altKey) return;
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  const stops = [...menu.querySelectorAll("summary, a")];
  if (step) {
    menu.open = true;
    stops.at((stops.indexOf(event.target) + step) % stops.length).focus();
  } else if (event.key === "Escape" && menu.open) {
    menu.open = false;
    stops[0].focus();
  } else return;
  event.preventDefault();
  event.stopPropagation();
}

document.addEventListener("pointerdown", closeUnlessWithin, { capture: true });
document.addEventListener("focusin", closeUnlessWithin);
document.addEventListener("keydown", steer, { capture: true });
