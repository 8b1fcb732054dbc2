"""Opens the socket that the API listens on, after checking that it may."""

import errno
import ipaddress
import socket
import time

from mlclique.errors import SetupError
from mlclique.runtime.settings import Settings

_PORT_SECONDS = 1
"""How long to wait for a busy port: the API of a `serve` that was just killed may hold it."""


def listen(settings: Settings) -> socket.socket:
    """Open the listening socket. Beyond loopback, that needs API keys or `allow_anonymous`."""
    host, port = settings.host, settings.port
    try:
        found = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)
    except (OSError, UnicodeError):
        raise SetupError(f"The host {host!r} is unknown. Give an address with --host.") from None
    family, *_, address = min(found, key=lambda entry: entry[0] != socket.AF_INET)
    protected = settings.owners_by_key or settings.allow_anonymous
    if not protected and not ipaddress.ip_address(address[0]).is_loopback:
        raise SetupError(
            f"With no API keys, anyone who reaches {host} could read, start and delete jobs. Set "
            "MLCLIQUE_API_KEYS=owner:key, or pass --allow-anonymous if the network is trusted."
        )
    deadline = time.monotonic() + _PORT_SECONDS
    while True:
        try:
            return socket.create_server(address, family=family, backlog=2048)
        except OSError as error:
            if error.errno != errno.EADDRINUSE:
                raise SetupError(
                    f"Can't listen on {host}, port {port}: {error.strerror}. "
                    "Choose another --host or --port."
                ) from None
            if time.monotonic() > deadline:
                raise SetupError(
                    f"Port {port} is in use on {host}. Stop what listens there, or choose another "
                    "with --port or MLCLIQUE_PORT."
                ) from None
            time.sleep(0.1)
