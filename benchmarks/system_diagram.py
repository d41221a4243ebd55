"""Times the block diagram in Chromium, on a model of 200 blocks with five trees.

python -m benchmarks.system_diagram
"""

import statistics

from benchmarks.installation import browser_page, temporary_installation, wait_for_jobs
from benchmarks.system_models import aircraft
from benchmarks.tree_editor import PAUSE_MS, ROUNDS, new_project

# From the next key to the frame after the server's drawing has arrived.
NOTE_KEY = """() => {
  let pressed;
  addEventListener("keydown", (event) => (pressed = event.timeStamp), { capture: true, once: true });
  window.shown = new Promise((resolve) => {
    const observer = new MutationObserver(() => {
      observer.disconnect();
      requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - pressed)));
    });
    observer.observe(document.getElementById("system-drawing"), { childList: true });
  });
}"""


def main() -> None:
    with temporary_installation():
        from assessments.documents.exchange.importing import import_document, read_files
        from assessments.documents.exchange.uploads import Upload
        from faulttrees.systemmodel.following import make_trees

        project, user = new_project("Diagram")
        read = read_files(project, "system_model", [Upload("model.toml", aircraft(5))], {})
        make_trees(model := import_document(project, "system_model", read, by=user), by=user)

        with browser_page("") as page:

            def connect(turn: int) -> None:
                page.get_by_label("From", exact=True).fill(f"s{turn}_0_battery")
                page.get_by_label("To", exact=True).fill(f"s{turn}_2_bus")

            def focus(turn: int) -> None:
                page.locator(f".box[data-name=s{turn}_0_bus]").focus()

            page.goto(model.get_absolute_url())
            steps = (("connect", connect, "Enter"), ("move", focus, "Shift+ArrowUp"), ("fail a block", focus, "f"))
            for label, prepare, key in steps:
                times = []
                for turn in range(ROUNDS):
                    wait_for_jobs()
                    page.wait_for_timeout(PAUSE_MS)
                    prepare(turn)
                    page.evaluate(NOTE_KEY)
                    page.keyboard.press(key)
                    times.append(page.evaluate("window.shown"))
                print(f"{label:<14}{statistics.median(times):6.0f} ms", flush=True)


if __name__ == "__main__":
    main()
