"""Listening on this computer alone, until Ctrl-C."""

import signal
import socket
import sys
import threading
import webbrowser
from contextlib import suppress
from pathlib import Path

import uvicorn

import abalo
from abalo.commands.forms import commands_by_words, form_of
from abalo.core.language import Translator
from abalo.core.notes import InputError, Where
from abalo.formats.folders import refuse_file_in_place, writing
from abalo.web.app import build_app
from abalo.web.projects.work import Work
from abalo.web.projects.workspace import Workspace
from abalo.web.state import ServerState

HOST = "127.0.0.1"
# The browser keeps its language, and any edit that could not be saved, by address. So one port is tried first.
USUAL_PORT = 15421
_ANY_FREE_PORT = 0


def run_server(folder: Path, t: Translator, port: int | None, *, open_browser: bool) -> None:
    """Serve the projects in a folder until Ctrl-C. With no `port`, it takes the usual one, or any that is free."""
    refuse_file_in_place(folder)
    with writing(folder):
        folder.mkdir(parents=True, exist_ok=True)
    # Uvicorn stops, and then raises the signal again: as an exception it lets the workers be stopped.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with _listen(port) as listener:
        port = listener.getsockname()[1]
        address = f"http://{HOST}:{port}/"
        workspace = Workspace(folder.resolve())
        state = ServerState(workspace, Work(workspace), t.lang)
        config = uvicorn.Config(
            build_app(state, port),
            # Uvicorn would print a traceback for each request that Ctrl-C cuts short. The app prints its own faults.
            log_level="critical",
            ws="none",
            proxy_headers=False,
            server_header=False,
            timeout_graceful_shutdown=2,
        )
        _warm_up()
        print(address, flush=True)
        print(t("cli.serving"), file=sys.stderr)
        if open_browser:
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
        with suppress(KeyboardInterrupt):
            uvicorn.Server(config).run([listener])


def _listen(port: int | None) -> socket.socket:
    """Return a socket on the first port that is free."""
    candidates = [USUAL_PORT, _ANY_FREE_PORT] if port is None else [port]
    for number in candidates:
        with suppress(OSError):
            listener = socket.create_server((HOST, number))
            # Otherwise a body waits for its headers to be acknowledged, for about 40 ms.
            listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            return listener
    raise InputError("port-taken", Where(key="port"), port=str(port))


def _warm_up() -> None:
    """Load what the first edit needs, before several threads can ask for it at once."""
    for words in commands_by_words():
        form_of(words)
    result = abalo.check(abalo.example("building"))
    overview = result.presenter.overview(Translator("en"))
    _ = overview.figures[0].png
