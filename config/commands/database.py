"""What the commands that need an installation's database share."""

import argparse
import os
from typing import TYPE_CHECKING

from assessments.projects.errors import Refused
from config.datafolder import DEFAULT, data_folder

if TYPE_CHECKING:
    from assessments.projects.models import Project


def add_data_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--data", metavar="DIR", help=f"the data folder (default: $WINGSPAR_DATA, or ./{DEFAULT})")


def has_database(arguments: argparse.Namespace) -> bool:
    """Also makes --data the data folder."""
    if arguments.data:
        os.environ["WINGSPAR_DATA"] = arguments.data
    return bool(os.environ.get("DATABASE_URL")) or (data_folder() / "wingspar.sqlite3").exists()


def open_database(arguments: argparse.Namespace, *, create: bool = False, any_version: bool = False) -> None:
    """Start Django. With `create`, make or upgrade the tables; without, never leave an empty installation behind.

    With `any_version`, take the tables as they are.
    """
    import django
    from django.core.management import call_command
    from django.db import DatabaseError, connection
    from django.db.migrations.executor import MigrationExecutor

    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")
    if not (has_database(arguments) or create):
        raise Refused(f"There is no Wingspar database in {data_folder()}. Name its folder with --data.")
    try:
        django.setup()
        executor = MigrationExecutor(connection)
    except (OSError, DatabaseError) as fault:
        raise Refused(f"The database cannot be opened: {fault}") from None
    known = executor.loader
    replaced = {name for migration in known.replacements.values() for name in migration.replaces}
    if later := sorted(set(known.applied_migrations) - set(known.disk_migrations) - replaced):
        raise Refused(f"The database is from another version of Wingspar: {'.'.join(later[0])} is unknown to this one.")
    if not any_version and executor.migration_plan(executor.loader.graph.leaf_nodes()):
        if not create:
            raise Refused("The database is empty or from an earlier version. Run: wingspar prepare")
        call_command("migrate", verbosity=0)


def open_project(arguments: argparse.Namespace) -> "Project":
    """The project whose short name is `arguments.project`."""
    open_database(arguments)
    from assessments.projects.models import Project

    if project := Project.objects.filter(slug=arguments.project).first():
        return project
    known = ", ".join(Project.objects.exclude(slug__contains=":").values_list("slug", flat=True)) or "none"
    raise Refused(f"There is no project “{arguments.project}”. There are: {known}.")
