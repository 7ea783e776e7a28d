"""The command that opens the web app."""

from importlib.util import find_spec
from typing import Annotated

from cyclopts import App

from abalo.cli.kit import Kit
from abalo.core.notes import missing_extra, placed


def add(app: App, kit: Kit) -> None:
    @kit.command(app, "serve", "[--port N] [--no-browser]")
    def serve(
        *,
        port: Annotated[str | None, kit.flag("port")] = None,
        no_browser: Annotated[bool, kit.flag("no-browser")] = False,
    ) -> None:
        if not all(map(find_spec, ("starlette", "tomlkit", "uvicorn"))):
            raise missing_extra("web")
        from abalo.cli.forms import COMMAND_LINE
        from abalo.formats.fields import whole_number
        from abalo.web.server import run_server

        with placed("port"):
            number = None if port is None else whole_number(65535, 0)(port)
        run_server(COMMAND_LINE, kit.t, number, not no_browser)
