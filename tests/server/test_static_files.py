"""A browser may keep a script for good only under an address that changes with it."""

import re

from django.conf import settings as django_settings

from config.server.static_files import version


def test_a_page_names_its_files_by_version_and_only_that_version_is_kept(client, db):
    named = re.findall(r'"(/static/[^"]+)"', client.get("/accounts/login/").text)
    assert len(named) > 2
    for address in named:
        kept = client.get(address)
        assert "immutable" in kept["Cache-Control"]
        content = kept.getvalue()
        for other, caching in (("0" * 16 + "/", "no-store"), ("", "max-age=0, public")):
            answer = client.get(address.replace(f"{version()}/", other))
            assert (answer.getvalue(), answer["Cache-Control"]) == (content, caching)
    assert client.get(f"/static/{version()}/missing.js").status_code == 404


def test_a_change_to_any_file_changes_the_version(settings, tmp_path):
    settings.STATICFILES_DIRS = [tmp_path]
    versions = set()
    for text in "ab":
        (tmp_path / "one.js").write_text(text)
        versions.add(version.__wrapped__())
    assert len(versions) == 2


def test_no_module_leaves_its_version():
    """A module that is imported under two addresses runs twice, each with a state of its own."""
    modules = (django_settings.ASSETS / "static").rglob("*.js")
    assert [one.name for one in modules if '"/static/' in one.read_text()] == []
