"""How long a worksheet takes to open in Chromium, and a cell to be stored.

    python -m benchmarks.grid [ROWS ...]

It makes an installation of its own in a temporary folder, with one FMEA of each size, and serves it.
"""

import argparse
import statistics

from playwright.sync_api import Page

from benchmarks.installation import browser_page, temporary_installation

OPENINGS = 5
EDITS = 10
HEADINGS = ("open", "cell stored", "derived current", "another's edit", "scroll frame")

# Resolves, with the time since the navigation began, once the rows are drawn and their derived cells are in.
NOTE_OPENING = """
window.opened = new Promise((resolve) => {
  const ready = () => document.querySelector("#grid[data-ready][aria-busy=false]") && resolve(performance.now());
  new MutationObserver(ready).observe(document, { subtree: true, attributeFilter: ["aria-busy", "data-ready"] });
});
"""
# From Enter until the server has answered, and until the derived cells on screen are current again.
NOTE_EDIT = """() => {
  const grid = document.getElementById("grid");
  window.edited = new Promise((resolve) => {
    let pressed, stored;
    addEventListener("keydown", (event) => (pressed = event.timeStamp), { once: true, capture: true });
    document.body.addEventListener("wingspar:wrote", () => (stored = performance.now()), { once: true });
    const times = () => [stored - pressed, performance.now() - pressed];
    const settled = () => stored && grid.ariaBusy === "false" && resolve(times());
    new MutationObserver(settled).observe(grid, { attributeFilter: ["aria-busy"] });
  });
}"""
# An edit of which this page is not told, until the page shows it.
EDIT_ELSEWHERE = """async (text) => {
  const { page, csrfToken } = await import(new URL("api.js", document.querySelector("[src$='/shell.js']").src));
  const row = document.querySelector(".grid-row");
  const cause = () => row.querySelector("[data-column=cause]").textContent;
  const edits = [{ op: "set", key: row.dataset.key, version: 0, values: { cause: text }, seen: { cause: cause() } }];
  const headers = { "Content-Type": "application/json", "X-CSRFToken": csrfToken() };
  const start = performance.now();
  const address = `/api/v1/projects/${page.project}/documents/${page.document}/edits/`;
  const answer = await fetch(address, { method: "POST", headers, body: JSON.stringify({ edits }) });
  if (!answer.ok) throw new Error(await answer.text());
  while (cause() !== text) await new Promise(requestAnimationFrame);
  return performance.now() - start;
}"""
SCROLL = """async () => {
  const scroller = document.querySelector(".grid-scroller");
  const start = performance.now();
  for (let frame = 0; frame < 60; frame++) {
    scroller.scrollTop += 100;
    await new Promise(requestAnimationFrame);
  }
  return (performance.now() - start) / 60;
}"""


def failure_mode(number: int) -> dict[str, object]:
    """Fourteen filled cells."""
    part, effect = number // 4, number % 37
    return {
        "subsystem": f"Channel {part // 200}",
        "item": f"Valve driver {part}",
        "function": f"Drive the solenoid of valve {part}",
        "failure_mode": ("Open circuit", "Short circuit", "Drift", "Intermittent")[number % 4],
        "cause": "Thermal cycling cracks the solder joint",
        "rate": f"{1 + number % 90}e-9",
        "phase": "Landing",
        "local_effect": f"No current in the coil of valve {part}",
        "next_effect": f"Metering valve {effect} stays in its last position",
        "end_effect": f"Loss of braking on wheel {effect}, annunciated to the crew",
        "effect_code": f"E{effect}",
        "severity": "Major",
        "occurrence": 1 + number % 10,
        "detection": 1 + number % 7,
    }


def make_worksheets(sizes: list[int]) -> list[str]:
    """Returns each worksheet's address."""
    from assessments.documents.core.edits import Add
    from assessments.documents.services.editing import edit
    from assessments.documents.services.lifecycle import create_document
    from assessments.projects.models import User
    from assessments.projects.profile import Phase, Profile
    from assessments.projects.services import create_project

    user = User.objects.get(username="analyst")
    profile = Profile(5.0, 100_000.0, (Phase("Cruise", 4.8), Phase("Landing", 0.2)))
    addresses = []
    for size in sizes:
        project = create_project(slug=f"rows-{size}", name=f"{size} rows", profile=profile, by=user)
        document = create_document(project, "fmea", title="Brake control unit", by=user)
        edit(document, [Add("failure_mode", failure_mode(number)) for number in range(size)], by=user)
        addresses.append(f"{document.get_absolute_url()}failure_mode/")
    return addresses


def measure(page: Page, address: str) -> list[float]:
    """Median milliseconds, in the order of HEADINGS."""
    openings = []
    for _ in range(OPENINGS):
        page.goto(address)
        openings.append(page.evaluate("opened"))
    # Each starts just after the page has asked for changes, which is the worst moment.
    elsewhere = [page.evaluate(EDIT_ELSEWHERE, f"Cause {number}") for number in range(OPENINGS)]
    page.locator('.grid-row [data-column="rate"]').first.click()
    edits = []
    for number in range(EDITS):
        page.keyboard.insert_text(f"{number + 1}e-6")
        page.evaluate(NOTE_EDIT)
        page.keyboard.press("Enter")
        edits.append(page.evaluate("edited"))
        page.wait_for_timeout(1000)  # a typist's pause
    stored, current = zip(*edits, strict=True)
    return [*map(statistics.median, (openings, stored, current, elsewhere)), page.evaluate(SCROLL)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rows", nargs="*", type=int, default=[5_000, 50_000])
    sizes = parser.parse_args().rows
    with temporary_installation():
        addresses = make_worksheets(sizes)
        with browser_page(NOTE_OPENING) as page:
            print(f"{'rows':>8}", *(f"{heading:>16}" for heading in HEADINGS))
            for size, address in zip(sizes, addresses, strict=True):
                print(f"{size:8,}", *(f"{time:13.0f} ms" for time in measure(page, address)), flush=True)


if __name__ == "__main__":
    main()
