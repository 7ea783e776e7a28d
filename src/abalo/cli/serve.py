"""The declaration of `abalo serve`, which opens the other door and so has no folder among the commands."""

from importlib.util import find_spec
from pathlib import Path
from typing import Annotated

from abalo.commands.declaration import Command, Context, Flag
from abalo.core.language import Translator
from abalo.core.notes import missing_extra, placed

_WEB_PACKAGES = ("starlette", "uvicorn")
_HIGHEST_PORT = 65535


def serve(
    context: Context,
    folder: Annotated[str, Flag("projects")] = ".",
    /,
    *,
    port: Annotated[str | None, Flag("port")] = None,
    no_browser: Annotated[bool, Flag("no-browser")] = False,
) -> None:
    """Serve the web app until the user stops it."""
    if not all(find_spec(package) for package in _WEB_PACKAGES):
        raise missing_extra("web")
    from abalo.formats.fields import whole_number
    from abalo.web.server import run_server

    port_number = None
    if port is not None:
        with placed("port"):
            port_number = whole_number(_HIGHEST_PORT, 0)(port)
    run_server(Path(folder), Translator(context.lang), port_number, open_browser=not no_browser)


SERVE = Command(name="serve", usage="[FOLDER] [--port N] [--no-browser]", function=serve, has_result=False)
