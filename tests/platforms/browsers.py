"""What .ci/other-browsers does in the example, in each browser: python -m tests.platforms.browsers FOLDER"""

import shutil
import sys
import traceback
from pathlib import Path

from selenium import webdriver
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.support.ui import WebDriverWait

from tests.platforms.main_job import signed_in
from tests.server.processes import environment, started, until

PATIENCE_SECONDS = 20
API = "/api/v1/projects/example/"


def firefox():
    options = webdriver.FirefoxOptions()
    options.binary_location = shutil.which("firefox-esr") or shutil.which("firefox")
    return webdriver.Firefox(options, webdriver.FirefoxService(shutil.which("geckodriver")))


def webkit():
    return webdriver.WebKitGTK(
        webdriver.WebKitGTKOptions(), webdriver.WebKitGTKService(shutil.which("WebKitWebDriver"))
    )


class Window:
    def __init__(self, driver, visitor, folder, name):
        self.driver, self.visitor, self.folder, self.name = driver, visitor, folder, name
        driver.set_window_size(1440, 1000)
        driver.get(visitor.address + "/accounts/login/")
        driver.add_cookie({"name": "sessionid", "value": visitor.cookies["sessionid"], "path": "/"})

    def open(self, path):
        self.driver.get(f"{self.visitor.address}/p/example/d/{path}")
        self.wait(lambda: self.value("document.readyState") == "complete")

    def wait(self, condition):
        return WebDriverWait(self.driver, PATIENCE_SECONDS, 0.1).until(lambda _: condition())

    def find(self, selector):
        return self.wait(lambda: self.driver.find_element("css selector", selector))

    def value(self, expression, *arguments):
        return self.driver.execute_script(f"return {expression}", *arguments)

    def hands(self):
        return ActionChains(self.driver, duration=50)

    def press(self, *keys):
        self.hands().send_keys(*keys).perform()

    def control(self, key):
        self.hands().key_down(Keys.CONTROL).send_keys(key).key_up(Keys.CONTROL).perform()

    def shoot(self, what):
        self.driver.execute_async_script("document.fonts.ready.then(() => setTimeout(arguments[0], 500))")
        self.driver.save_screenshot(self.folder / f"{self.name}-{what}.png")

    def stored(self, key, column):
        return self.visitor.get(f"{API}records/{key}/").json()["values"].get(column) or ""


def grid(window):
    """Typing, and the clipboard by the menu and by keys."""

    def menu(label):
        window.hands().key_down(Keys.SHIFT).send_keys(Keys.F10).key_up(Keys.SHIFT).perform()
        window.find(".grid-popup button")
        window.driver.find_element("xpath", f"//button[@class='grid-item'][text()='{label}']").click()

    def expect(*texts):
        window.wait(lambda: tuple(window.stored(key, "failure_mode") for key in keys) == texts)

    rows = window.visitor.get(API + "documents/FMEA-1/records/?type=failure_mode").json()["results"]
    keys, second = [row["key"] for row in rows[:2]], rows[1]["values"]["failure_mode"]
    window.open("FMEA-1/")
    window.find(".grid-body [data-index]")
    window.shoot("grid")
    headings = "[...document.querySelectorAll('.grid-head [data-index]')]"
    column = window.value(f"{headings}.find((one) => one.textContent.startsWith('Failure mode')).dataset.index")
    window.hands().click(window.find(f".grid-body [data-index='{column}']")).perform()
    word = f"Seizes in {window.name}"
    window.press(word, Keys.ENTER, Keys.UP)
    expect(word, second)
    menu("Copy")
    window.press(Keys.DOWN)
    window.control("v")
    expect(word, word)
    window.press("Leaks", Keys.ENTER, Keys.UP)
    menu("Cut")
    expect(word, "")
    window.control("v")
    expect(word, "Leaks")
    window.press(Keys.UP)
    window.control("c")
    window.press(Keys.DOWN)
    window.control("v")
    expect(word, word)
    window.control("z")
    expect(word, "Leaks")


def tree(window):
    """Panning moves the drawing and selects no text, and a key opens its form."""
    window.open("FT-1/diagram/")
    window.find(".place .figure")
    window.shoot("tree")
    surface, corner = window.find("#surface"), "document.querySelector('#canvas').getBoundingClientRect().toJSON()"
    before = window.value(corner)
    hands = window.hands().move_to_element_with_offset(surface, 0, surface.size["height"] // 2 - 20).click_and_hold()
    # A hand's first moves are too short to pan, and a browser would begin its selection with them.
    for across, down in ((1, -1), (1, -1), (-30, -30), (-100, -100), (-100, -100)):
        hands.move_by_offset(across, down)
    hands.release().perform()
    window.wait(lambda: window.value(corner) != before)
    assert window.value("getSelection().type") != "Range"
    assert window.value("getComputedStyle(arguments[0]).webkitUserSelect", surface) == "none"
    window.press("e")
    window.find("dialog.short-form[open]")
    window.shoot("tree-form")
    window.press(Keys.ESCAPE)


def system(window):
    """A click chooses a block."""
    window.open("SM-1/")
    window.hands().click(window.find(".system-diagram .box .frame")).perform()
    window.find(".system-diagram .box.selected")
    window.shoot("system")


def text_areas(window):
    """One that comes with the side panel grows with what is typed, and shrinks again."""
    window.open("FHA-1/?select=FC-001")
    area = window.wait(
        lambda: window.value("[...document.querySelectorAll('#panel textarea')].find((one) => one.checkVisibility())")
    )
    low = area.size["height"]
    area.send_keys("Overrun " * 60)
    window.wait(lambda: window.value("arguments[0].scrollHeight <= arguments[0].clientHeight + 1", area))
    assert area.size["height"] > low
    window.shoot("panel")
    window.control("a")
    window.press(Keys.BACKSPACE)
    window.wait(lambda: area.size["height"] <= low)


def check(folder):
    shutil.rmtree(folder / "data", ignore_errors=True)
    log, failures = folder / "log", 0
    log.unlink(missing_ok=True)
    with started(["wingspar", "serve", "--example", "--port", "0"], environment(folder / "data"), log):
        visitor = signed_in(log)
        until(lambda: visitor.answers("/readyz"))
        until(lambda: not visitor.get(API + "calculations/").json()["pending"])
        for browser in (firefox, webkit):
            with browser() as driver:
                window = Window(driver, visitor, folder, browser.__name__)
                for step in (tree, system, grid, text_areas):
                    outcome = "works"
                    try:
                        step(window)
                    except Exception:
                        outcome, failures = f"FAILS\n{traceback.format_exc(limit=3)}", failures + 1
                        window.shoot(f"{step.__name__}-failed")
                    print(window.name, driver.capabilities["browserVersion"], step.__name__, outcome, flush=True)
    return failures


if __name__ == "__main__":
    sys.exit(check(Path(sys.argv[1])))
