from typing import Any

from django.apps import AppConfig, apps
from django.core.management import call_command
from django.db.models.signals import post_migrate, pre_migrate


def _make_cache_table(using: str, **_: object) -> None:
    call_command("createcachetable", database=using, verbosity=0)


def _shorten_migrations(plan: Any, **_: object) -> None:
    from config.server.new_tables import shorten

    shorten(plan)


class WingsparConfig(AppConfig):
    name = "config"

    def ready(self) -> None:
        # Every process that can queue a job needs the configured broker; `solve` and `sheet` load none of this.
        import config.celery  # noqa: F401

        pre_migrate.connect(_shorten_migrations, sender=apps.get_app_config("projects"))
        post_migrate.connect(_make_cache_table, sender=apps.get_app_config("projects"))
