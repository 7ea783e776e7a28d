"""The form of `abalo frame`."""

from collections.abc import Mapping
from typing import Any

from abalo.commands.forms import Form, JobFile
from abalo.commands.frame.schema import Options
from abalo.core.version import FORMAT
from abalo.subjects.frame.schema import ModelFile


class FrameFile(Options, ModelFile):
    """The whole of a model's file: the frame, and how to analyse it."""


def _is_model(data: Mapping[str, Any]) -> bool:
    """Return whether a file's keys are those of a frame's model, and not of a building that has one."""
    if "design" in data:
        return False
    return any(key in data for key in ("nodes", "members", "tables", "sections"))


FORMS = {
    "frame": Form(
        job=JobFile(
            flag="model",
            schema=FrameFile,
            recognises=_is_model,
            blank={"format": FORMAT, "sections": {}, "nodes": [], "members": []},
        )
    )
}
