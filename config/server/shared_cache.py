"""Django's cache in the database, which does not take a busy database for a key that is there already."""

import time
from typing import Any

from django.core.cache.backends.db import DatabaseCache
from django.db import transaction

from assessments.projects.errors import Busy

# The limits on signing in wait only so long for their turn, and then answer "too many attempts".
LONG_WAIT_SECONDS = 0.5


class SharedCache(DatabaseCache):
    def add(self, *arguments: Any, **named: Any) -> bool:
        start = time.monotonic()
        # Django swallows the errors of its own transaction. This one waits for SQLite's lock first, and tells.
        with transaction.atomic():
            waited = time.monotonic() - start
            added = super().add(*arguments, **named)
        if not added and waited > LONG_WAIT_SECONDS:
            raise Busy
        return added
