"""The program that a local worker runs. Its arguments are a descriptor and modules to load."""

import gc
import os
import sys
import threading
from importlib import import_module
from multiprocessing.connection import Connection
from typing import Any

from k3cat.engine.executors.base import Lost


def _exit_with_parent() -> None:
    # Only the parent holds the other end of standard input, so it closes even on kill -9.
    os.read(0, 1)
    os._exit(1)


def main() -> None:
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    gc.set_threshold(100_000)  # matrices are many lists, and no cycles
    channel = Connection(int(sys.argv[1]))
    for module in sys.argv[2:]:
        import_module(module)
    function: Any = None
    try:
        while True:
            new_function, task = channel.recv()
            function = new_function or function
            try:
                result = function(task)
            except Exception as error:
                result = Lost.to(error)
            channel.send(result)
    except (EOFError, OSError):
        os._exit(1)


if __name__ == "__main__":
    main()
