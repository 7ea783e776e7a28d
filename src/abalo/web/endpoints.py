"""From a request to a handler's arguments, and from its answer or refusal to a response."""

import traceback
from collections.abc import Awaitable, Callable
from dataclasses import asdict, replace
from http import HTTPStatus
from typing import TypeVar, get_type_hints

from pydantic import ValidationError
from starlette.concurrency import run_in_threadpool
from starlette.requests import ClientDisconnect, Request
from starlette.responses import JSONResponse, Response

from abalo.core.language import Labels, Translator
from abalo.core.notes import InputError
from abalo.formats.files import MEGABYTE, confined_to
from abalo.web.state import Form, ServerState

UPLOAD_LIMIT_MB = 100
_FORM_LIMIT_MB = 10
Endpoint = Callable[[Request], Awaitable[Response]]
FormT = TypeVar("FormT", bound=Form)


def refusal(error: InputError, lang: str) -> dict[str, object]:
    """Return a refusal for a page in the language `lang`. Its `reason` is the message without its place."""
    t = Translator(lang, plain=Labels(None))
    where = asdict(error.where) if error.where else {}
    # No form is known here that could give a key its label.
    unkeyed = error.at(replace(error.where, key=None)) if error.where else error
    return {"code": error.code, "where": where, "message": unkeyed.text(t), "reason": error.reason(t)}


def download(content: bytes) -> Response:
    """Return a file for the page to name and save. A browser never takes it for a page of the app."""
    return Response(content, media_type="application/octet-stream")


async def read_body(request: Request, limit_mb: int) -> bytes:
    """Return a request's body, or refuse it as soon as it is known to be over the limit."""
    limit_bytes = limit_mb * MEGABYTE
    too_large = InputError("file-too-large", limit_mb=limit_mb)
    stated_size = request.headers.get("content-length", "")
    if stated_size.isdecimal() and int(stated_size) > limit_bytes:
        raise too_large
    parts = []
    size = 0
    async for part in request.stream():
        parts.append(part)
        size += len(part)
        if size > limit_bytes:
            raise too_large
    return b"".join(parts)


def with_refusals(endpoint: Endpoint) -> Endpoint:
    """Return an endpoint whose refusals, and our own faults, reach the page as messages in its language."""

    async def answer(request: Request) -> Response:
        lang = "pt" if request.headers.get("accept-language", "").startswith("pt") else "en"
        try:
            return await endpoint(request)
        except InputError as error:
            status = HTTPStatus.UNPROCESSABLE_ENTITY
            if error.code == "file-too-large":
                status = HTTPStatus.REQUEST_ENTITY_TOO_LARGE
            return JSONResponse({"error": refusal(error, lang)}, status)
        except ClientDisconnect:
            return Response(status_code=HTTPStatus.BAD_REQUEST)
        except Exception as error:
            traceback.print_exc()
            fault = InputError("our-fault", error=f"{type(error).__name__}: {error}")
            return JSONResponse({"error": refusal(fault, lang)}, HTTPStatus.INTERNAL_SERVER_ERROR)

    return answer


def require_same_workspace(state: ServerState, workspace_id: str) -> None:
    """Refuse a page that was loaded while another folder was served at this address."""
    if workspace_id and workspace_id != state.workspace.id:
        raise InputError("other-workspace")


def form_endpoint(state: ServerState, handler: Callable[[ServerState, FormT], object]) -> Endpoint:
    """Return an endpoint that reads the body as the type of the handler's parameter `form`.

    The handler runs in a thread, where the readers find no file unless it says which project's they may open.
    What it returns is sent as JSON, unless it is a response already.
    """
    form_type: type[FormT] = get_type_hints(handler)["form"]

    def work(body: bytes) -> Response:
        try:
            form = form_type.model_validate_json(body)
        except ValidationError:
            raise InputError("bad-form") from None
        require_same_workspace(state, form.workspace)
        with confined_to({}):
            answer = handler(state, form)
        return answer if isinstance(answer, Response) else JSONResponse(answer)

    async def endpoint(request: Request) -> Response:
        body = await read_body(request, _FORM_LIMIT_MB)
        return await run_in_threadpool(work, body)

    return with_refusals(endpoint)
