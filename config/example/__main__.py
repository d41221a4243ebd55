"""Adds the examples that its arguments name, in a process of its own, so that the web server loads no solver."""

import argparse
import sys
import threading

from assessments.projects.errors import Refused
from config.commands.database import open_database

PATIENCE_SECONDS = 20
STILL_WORKING = "Still calculating: the first start compiles the solvers, which can take a minute."


def main() -> None:
    open_database(argparse.Namespace(data=None))
    from config.example.project import create_example
    from config.server.first_start import first_administrator

    reminder = threading.Timer(PATIENCE_SECONDS, print, [STILL_WORKING], {"flush": True})
    reminder.daemon = True
    reminder.start()
    if (administrator := first_administrator()) is None:
        raise Refused("There is no administrator to give the example to.")
    for slug in sys.argv[1:]:
        create_example(administrator, slug)


try:
    main()
except Refused as refusal:
    sys.exit(str(refusal))
except KeyboardInterrupt:
    sys.exit(130)
