"""How long a worksheet takes to open in Chromium, and a cell to be stored.

    python benchmarks/grid.py [ROWS ...]

It makes an installation of its own in a temporary folder, with one FMEA of each size, and serves it.
"""

import argparse
import os
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import Page, sync_playwright

from config.commands.database import open_database

OPENINGS = 5
EDITS = 20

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
    const settled = () => stored && grid.ariaBusy === "false" && resolve([stored - pressed, performance.now() - pressed]);
    new MutationObserver(settled).observe(grid, { attributeFilter: ["aria-busy"] });
  });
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


def make_worksheets(sizes: list[int]) -> tuple[str, list[str]]:
    """A signed-in session's key, and each worksheet's address."""
    from django.test import Client

    from assessments.documents.editing import edit
    from assessments.documents.edits import Add
    from assessments.documents.lifecycle import create_document
    from assessments.projects.models import User
    from assessments.projects.profile import Phase, Profile
    from assessments.projects.services import create_project

    user = User.objects.create_user("analyst")
    profile = Profile(5.0, 100_000.0, (Phase("Cruise", 4.8), Phase("Landing", 0.2)))
    addresses = []
    for size in sizes:
        project = create_project(slug=f"rows-{size}", name=f"{size} rows", profile=profile, by=user)
        document = create_document(project, "fmea", title="Brake control unit", by=user)
        edit(document, [Add("failure_mode", failure_mode(number)) for number in range(size)], by=user)
        addresses.append(f"{document.get_absolute_url()}failure_mode/")
    client = Client()
    client.force_login(user)
    return client.cookies["sessionid"].value, addresses


@contextmanager
def served() -> Iterator[str]:
    command = [sys.executable, "-m", "config", "serve", "--port", "0"]
    with subprocess.Popen(command, cwd=Path(__file__).parents[1], stdout=subprocess.PIPE, text=True) as process:
        try:
            yield next(found[0] for line in process.stdout or () if (found := re.search(r"http://[\d.:]+", line)))
        finally:
            process.terminate()


def measure(page: Page, address: str) -> list[float]:
    """Median milliseconds to open, to store a cell, to have derived cells current, and for a frame of scrolling."""
    openings = []
    for _ in range(OPENINGS):
        page.goto(address)
        openings.append(page.evaluate("opened"))
    page.locator('.grid-row [data-column="rate"]').first.click()
    edits = []
    for number in range(EDITS):
        page.keyboard.insert_text(f"{number + 1}e-6")
        page.evaluate(NOTE_EDIT)
        page.keyboard.press("Enter")
        edits.append(page.evaluate("edited"))
        page.wait_for_timeout(1000)  # a typist's pause
    stored, current = zip(*edits, strict=True)
    return [*map(statistics.median, (openings, stored, current)), page.evaluate(SCROLL)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rows", nargs="*", type=int, default=[5_000, 50_000])
    sizes = parser.parse_args().rows
    # It must never write to a team's server.
    for name in ("DATABASE_URL", "REDIS_URL"):
        os.environ.pop(name, None)
    with tempfile.TemporaryDirectory() as folder:
        open_database(argparse.Namespace(data=folder), create=True)
        session, addresses = make_worksheets(sizes)
        with served() as server, sync_playwright() as playwright:
            browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
            context = browser.new_context(base_url=server, viewport={"width": 1440, "height": 900})
            context.add_cookies([{"name": "sessionid", "value": session, "url": server}])
            context.add_init_script(NOTE_OPENING)
            context.set_default_timeout(300_000)
            page = context.new_page()
            print(f"{'rows':>8}{'open':>12}{'cell stored':>14}{'derived current':>18}{'scroll frame':>15}")
            for size, address in zip(sizes, addresses, strict=True):
                opened, stored, current, frame = measure(page, address)
                print(f"{size:8,}{opened:9.0f} ms{stored:11.0f} ms{current:15.0f} ms{frame:12.0f} ms", flush=True)


if __name__ == "__main__":
    main()
