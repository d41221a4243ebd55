"""`wingspar serve`: the web server, and workers that start and stop with it."""

import argparse
import os
import signal
import socket

from assessments.projects.errors import Refused
from config.commands.database import add_data_argument, open_database
from config.server.workers import running_workers

LOOPBACK = ("127.0.0.1", "localhost", "::1")
WEB_THREADS = 8


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_data_argument(parser)
    parser.add_argument("--host", default="127.0.0.1", help="the address to listen on (default: this machine only)")
    parser.add_argument("--port", type=int, default=8000, help="default: 8000")
    parser.add_argument("--example", action="store_true", help="add the example projects that are not there")


def run(arguments: argparse.Namespace) -> None:
    import waitress

    listener = _listen(arguments.host, arguments.port)
    if arguments.host not in LOOPBACK:
        names = [os.environ.get("ALLOWED_HOSTS"), arguments.host, socket.gethostname()]
        os.environ["ALLOWED_HOSTS"] = ",".join(filter(None, names))
    open_database(arguments, create=True)
    from config.server.first_start import add_examples, how_to_sign_in
    from config.wsgi import application

    if arguments.example:
        add_examples()
    signing_in = how_to_sign_in()
    # The settings decide whether a proxy's headers count.
    server = waitress.create_server(
        application, sockets=[listener], threads=WEB_THREADS, clear_untrusted_proxy_headers=False
    )
    host = f"[{arguments.host}]" if ":" in arguments.host else arguments.host
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with running_workers():
        print(
            f"\nWingspar is at http://{host}:{listener.getsockname()[1]}/\n{signing_in}\nCtrl-C stops it.",
            flush=True,
        )
        server.run()


def _listen(host: str, port: int) -> socket.socket:
    try:
        return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except (OSError, OverflowError) as fault:
        raise Refused(f"Cannot listen on {host}, port {port}: {fault}. Choose another with --port.") from None
