"""The app's routes. Those under ``/_/`` serve its own pages alone, and may change with them."""

import mimetypes
from collections.abc import Callable
from pathlib import Path
from typing import Any

from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import FileResponse, JSONResponse, Response
from starlette.routing import Mount, Route
from starlette.staticfiles import StaticFiles
from starlette.types import ASGIApp

from abalo.web import project_requests, result_requests, step_requests
from abalo.web.endpoints import (
    UPLOAD_LIMIT_MB,
    form_endpoint,
    read_body,
    require_same_workspace,
    with_refusals,
)
from abalo.web.guard import Guard
from abalo.web.pages import HANDLERS
from abalo.web.projects.creating import add_file
from abalo.web.setup import page_setup
from abalo.web.state import ServerState

_STATIC = Path(__file__).with_name("static")
# Windows' registry may call scripts plain text, which browsers then refuse to run.
_MEDIA_TYPES = {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}
# The function that answers each form, by its path under /_/.
_HANDLERS: dict[str, Callable[[ServerState, Any], object]] = {
    "setup": page_setup,
    "projects": project_requests.list_projects,
    "runs": project_requests.list_runs,
    "runs/cancel": step_requests.cancel_run,
    "create": project_requests.create,
    "step/open": step_requests.open_step,
    "step/watch": step_requests.watch_step,
    "step/save": step_requests.save_step,
    "step/undo": step_requests.undo_edit,
    "step/redo": step_requests.redo_edit,
    "step/run": step_requests.run_step,
    "step/remove": project_requests.remove_step,
    "step/files": project_requests.list_files,
    "file/content": project_requests.file_content,
    "file/text": project_requests.file_text,
    "file/remove": project_requests.remove_file,
    "result/report": result_requests.report_html,
    "result/files": result_requests.result_file_kinds,
    "result/file": result_requests.result_file,
    **HANDLERS,
}


def build_app(state: ServerState, port: int) -> ASGIApp:
    """Return the app, which answers only requests for this port of this computer."""
    for suffix, media_type in _MEDIA_TYPES.items():
        mimetypes.add_type(media_type, suffix)

    def keep_file(project_id: str, name: str, content: bytes) -> str:
        with state.editing:
            return add_file(state.workspace.project(project_id), name, content)

    async def upload(request: Request) -> Response:
        query = request.query_params
        require_same_workspace(state, query.get("workspace", ""))
        content = await read_body(request, UPLOAD_LIMIT_MB)
        name = await run_in_threadpool(keep_file, query.get("project", ""), query.get("name", ""), content)
        return JSONResponse(name)

    async def figure(request: Request) -> Response:
        shown = state.work.shown(request.path_params["result"])
        png = await run_in_threadpool(shown.figure_png, request.path_params["number"])
        return Response(png, media_type="image/png", headers={"cache-control": "private, max-age=3600"})

    routes = [
        Route("/", lambda _: FileResponse(_STATIC / "index.html")),
        Mount("/static", StaticFiles(directory=_STATIC)),
        Route("/_/upload", with_refusals(upload), methods=["POST"]),
        Route("/_/results/{result}/figures/{number:int}.png", with_refusals(figure)),
    ]
    for path, handler in _HANDLERS.items():
        routes.append(Route(f"/_/{path}", form_endpoint(state, handler), methods=["POST"]))
    return Guard(Starlette(routes=routes), port)
