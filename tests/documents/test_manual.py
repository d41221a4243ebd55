"""The manual's links, pictures and generated pages."""

import re
from pathlib import Path

from django.contrib.staticfiles import finders
from django.utils.text import slugify

from docs.scripts import reference

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
LARGEST_PICTURE = 120_000


def prose(page):
    return re.sub(r"```.*?```", "", page.read_text("utf-8"), flags=re.DOTALL)


def links(page):
    for address in re.findall(r'(?:\]\(|src=")([^)":]+)[)"]', prose(page)):
        name, _, heading = address.partition("#")
        yield page.parent / name if name else page, heading


def test_every_link_leads_to_a_file_and_a_heading():
    headings = {page: {"", *map(slugify, re.findall(r"^#+ (.*)", prose(page), re.MULTILINE))} for page in PAGES}
    broken = [
        f"{page.name}: {target.name}#{heading}"
        for page in PAGES
        for target, heading in links(page)
        if not target.exists() or heading not in headings.get(target, {""})
    ]
    assert broken == []


def test_the_readme_lists_every_page():
    assert set(PAGES[1:]) - {target for target, _ in links(PAGES[0])} == set()


def test_pictures_are_small_and_show_in_the_application(client, project, team):
    client.force_login(team.owner)
    shown = {target: page for page in PAGES[1:] for target, _ in links(page) if target.suffix == ".png"}
    assert set(shown) == set((ROOT / "docs/pictures").iterdir())
    for picture, page in shown.items():
        assert picture.stat().st_size < LARGEST_PICTURE
        names = re.findall(r'<img src="/static/\w+/([^"]+)', client.get(f"/p/brakes/manual/{page.stem}/").text)
        assert picture in {Path(finders.find(name)) for name in names}


def test_the_references_are_current():
    for path, text in reference.pages().items():
        assert path.read_text("utf-8") == text, "Run: python -m docs.scripts.reference"
