"""Drives a page's grid as a user does. Rows are named by key, columns by name."""

from playwright.sync_api import expect


class Grid:
    def __init__(self, page):
        self.page = page
        page.wait_for_selector("#grid[data-ready]")
        self.settle()

    def settle(self):
        """Wait until all that was typed is stored or refused, and the derived cells on screen are current."""
        self.page.wait_for_selector("#grid[aria-busy=false]")

    def cell(self, key, column):
        """A locator, for `expect`. The key "" is the blank last row. Only rows in sight are in the page."""
        row = f'.grid-row[data-key="{key}"]' if key else ".grid-row.blank"
        return self.page.locator(f'{row} [data-column="{column}"]')

    def read(self, key, column):
        self.settle()
        return self.cell(key, column).text_content()

    def expect(self, key, column, text, timeout=None):
        expect(self.cell(key, column)).to_have_text(text, timeout=timeout)

    def keys(self):
        self.settle()
        return self.page.locator(".grid-row[data-key]").evaluate_all("rows => rows.map(row => row.dataset.key)")

    def click(self, key, column, **how):
        # In the corner, clear of the cell's links and its button.
        self.cell(key, column).click(position={"x": 3, "y": 3}, **how)

    def press(self, *keys):
        for key in keys:
            self.page.keyboard.press(key)

    def type(self, key, column, text):
        """Type over a cell, without waiting for it to be stored."""
        self.click(key, column)
        if text == "":
            self.press("Delete")
        else:
            self.page.keyboard.insert_text(str(text))
            self.press("Enter")

    def set(self, key, column, text):
        self.type(key, column, text)
        self.settle()

    def add(self, **cells):
        """Type into the blank last row. Returns the new record's key."""
        (column, text), *others = cells.items()
        self.page.locator(".grid-input").focus()
        self.press("Control+End", "ArrowDown")
        self.set("", column, text)
        key = self.keys()[-1]
        for column, text in others:
            self.set(key, column, text)
        return key

    def show_all_columns(self):
        for layouts in self.page.locator("[data-part=layout]").all():
            layouts.select_option("All columns")
        self.settle()
