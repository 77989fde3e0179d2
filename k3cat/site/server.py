"""Serving a catalogue."""

import os
import socket
import sys
from dataclasses import replace

from k3cat.errors import InputError, K3catError
from k3cat.schema.connection import connect
from k3cat.settings import catalog_path, check_positive, existing
from k3cat.site.metadata import SETTINGS


def serve(
    path: str | os.PathLike[str] | None = None,
    *,
    host: str = "127.0.0.1",
    port: int = 8001,
    compute: bool = False,
    time_limit: float = 60,
) -> None:
    """Serve a catalogue with Datasette until interrupted. A fill may run meanwhile.

    The site is read-only, unless `compute` gives its pages buttons that fill missing values, in a
    worker that has `time_limit` seconds for each.
    """
    import uvicorn
    from datasette.app import Datasette
    from datasette.plugins import pm

    from k3cat.site import plugin, state, workers

    file = existing(catalog_path(path))
    check_positive(time_limit=time_limit)
    if not 0 <= port < 2**16:
        raise InputError(f"the port must be from 0 to 65535, not {port}")
    with connect(file, write=False) as connection:  # refuses a foreign file, migrates an old one
        if not connection.execute("PRAGMA database_list").fetchone()[2]:
            raise InputError(f"{file} is empty: make a catalogue with k3cat fill")
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        listener = socket.create_server((host, port), family=family)
    except OSError as error:
        reason = os.strerror(error.errno) if error.errno and error.errno > 0 else "no such address"
        raise K3catError(f"cannot listen on {host}, port {port} ({reason}); see --port") from None
    with listener:
        # asyncio sets this only on its own sockets; without it each answer waits 40 ms for an ACK.
        listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        if not pm.is_registered(plugin):  # in a checkout that is not installed
            pm.register(plugin)
        datasette = Datasette([str(file)], settings=SETTINGS)
        if not (site := next(iter(plugin.sites(datasette).values()), None)):
            raise InputError(f"Datasette cannot open {file}; see k3cat publish")
        if compute:
            site.computer = workers.Worker(replace(state.COMPUTE, seconds=time_limit))
            site.hosts = {"localhost", host.lower()}
        config = uvicorn.Config(datasette.app(), log_level="warning", timeout_graceful_shutdown=2)
        address = f"[{host}]" if ":" in host else host
        url = f"http://{address}:{listener.getsockname()[1]}/"
        print(f"Serving {file} at {url} (Ctrl-C to stop)", file=sys.stderr, flush=True)
        uvicorn.Server(config).run([listener])
