"""Tabs and the project's pages, whether they are in view or under More."""


def _follow(bar, name):
    link = bar.get_by_role("link", name=name, include_hidden=True).first
    link.wait_for(state="attached")
    if not link.is_visible():
        bar.locator("summary").first.click()
    link.click()


def open_tab(page, name):
    with page.expect_navigation():
        _follow(page.get_by_role("navigation", name="Views of this document"), name)


def open_page(page, name):
    """It does not wait for the page, which may be held back until an edit is stored."""
    _follow(page.get_by_role("navigation", name="Project"), name)
