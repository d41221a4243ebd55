"""Django's sessions in the database, read with a prepared query, because each request and poll reads one."""

from django.contrib.sessions.backends import db
from django.contrib.sessions.models import Session
from django.utils import timezone

from assessments.projects.prepared import prepared


# The class's name is part of the salt that sessions are signed with.
class SessionStore(db.SessionStore):
    def _get_session_from_db(self) -> Session | None:
        current = prepared(Session.objects.all).filter(session_key=self.session_key, expire_date__gt=timezone.now())
        if (session := current.first()) is None:
            self._session_key = None
        return session
