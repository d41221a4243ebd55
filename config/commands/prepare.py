"""`wingspar prepare`: what `serve` does before it listens, for a server that gunicorn runs."""

import argparse

from config.commands.database import add_data_argument, open_database


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_data_argument(parser)


def run(arguments: argparse.Namespace) -> None:
    open_database(arguments, create=True)
    from django.core.management import call_command

    from assessments.reports.sealing import certificate_caution
    from config.server.first_start import how_to_sign_in

    # Django never deletes an expired session by itself.
    call_command("clearsessions")
    print(f"The database is ready.\n{how_to_sign_in()}")
    if caution := certificate_caution():
        print(f"Warning: {caution}")
