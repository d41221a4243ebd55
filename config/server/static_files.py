"""Pages name their scripts, styles and fonts under a hash of them all, so that a browser asks for each only once.

Modules import each other by relative addresses, and so stay within one version.
"""

import hashlib
import re
from functools import cache
from pathlib import Path

from django.conf import settings
from django.contrib.staticfiles import finders
from django.contrib.staticfiles.storage import StaticFilesStorage
from django.http import HttpRequest, HttpResponse
from whitenoise.middleware import WhiteNoiseMiddleware

VERSIONED = re.compile(r"/static/([0-9a-f]{16})/(.+)")


@cache
def version() -> str:
    found = sorted((name, storage.path(name)) for one in finders.get_finders() for name, storage in one.list(None))
    hashed = hashlib.sha256()
    for name, path in found:
        hashed.update(name.encode() + Path(path).read_bytes())
    return hashed.hexdigest()[:16]


class VersionedStorage(StaticFilesStorage):
    def url(self, name: str | None) -> str:
        # A developer changes the files under a running server.
        return super().url(name if settings.DEBUG else f"{version()}/{name}")


class StaticFilesMiddleware(WhiteNoiseMiddleware):
    def __call__(self, request: HttpRequest) -> HttpResponse:
        asked = VERSIONED.fullmatch(request.path_info)
        if not asked or not (file := self.files.get(f"/static/{asked[2]}")):
            return super().__call__(request)
        response = self.serve(file, request)
        # During an upgrade, a page of one version may ask a server of another. That answer must not be kept.
        response["Cache-Control"] = "max-age=31536000, public, immutable" if asked[1] == version() else "no-store"
        return response
