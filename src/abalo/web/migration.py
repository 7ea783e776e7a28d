"""Moving into the served folder what an earlier release kept in the browser: its maps and its last building."""

import json
import re
import tomllib
from pathlib import PurePosixPath
from typing import Any

from abalo.core.language import Translator
from abalo.web.projects.creating import add_file, new_project, slug
from abalo.web.projects.history import History, Snapshot, save_history
from abalo.web.projects.project import Project, replace_file
from abalo.web.projects.rewriting import as_json, rewritten
from abalo.web.projects.stamps import hash_of
from abalo.web.projects.steps import Step, new_step
from abalo.web.projects.workspace import Workspace
from abalo.web.state import Form, ServerState

_MAPS_NOTE = "from-browser/maps"
_LONGEST_STEM = 50
_MAP_SUFFIX = re.compile(r"\.(geo)?json$", re.IGNORECASE)


class StoredForm(Form):
    """The texts that the browser's storage has under ``abalo.maps`` and ``abalo.building``."""

    maps: str | None = None
    building: str | None = None


def migrate(state: ServerState, form: StoredForm) -> list[str]:
    """Keep what the browser stored, and return sentences that say where. Sent again, it adds nothing."""
    maps = _maps_in(form.maps) if form.maps else {}
    sentences = []
    with state.editing:
        if maps:
            project = _keep_maps(state.workspace, maps, form.t)
            sentences.append(form.t("migration.maps", project=project.id, count=len(maps)))
        if form.building:
            sentences += _keep_building(state.workspace, form.building, maps, form.t)
    return sentences


def _table_in(stored: str) -> dict[str, Any] | None:
    """Return the JSON object in a stored text, or None if it holds none."""
    try:
        value = json.loads(stored)
    except (ValueError, RecursionError):
        return None
    return value if isinstance(value, dict) else None


def _part(table: dict[str, Any], key: str) -> dict[str, Any]:
    value = table.get(key)
    return value if isinstance(value, dict) else {}


def _maps_in(stored: str) -> dict[str, str]:
    """Return each map's text by its name. Storage that cannot be read is kept whole, as one map."""
    table = _table_in(stored)
    if table is None:
        return {"": stored}
    return {name: text if isinstance(text, str) else json.dumps(text) for name, text in table.items()}


def _noted_project(workspace: Workspace, note: str) -> Project | None:
    """Return the project that an earlier migration left this note in."""
    for project in workspace.projects():
        if project.notes_path(note).is_file():
            return project
    return None


def _as_bytes(text: str) -> bytes:
    return text.encode(errors="replace")


def _add_map(project: Project, name: str, text: str) -> str:
    """Keep a map at the top of a project, and return its name there."""
    stem = re.sub(r"[\\/]|[^\S ]", "-", _MAP_SUFFIX.sub("", name))
    stem = _as_bytes(stem[:_LONGEST_STEM]).decode().strip(". ")
    return add_file(project, f"{stem or 'map'}.geojson", _as_bytes(text))


def _keep_maps(workspace: Workspace, maps: dict[str, str], t: Translator) -> Project:
    project = _noted_project(workspace, _MAPS_NOTE)
    if project is None:
        project = new_project(workspace, t("migration.maps-project"), t)
        replace_file(project.notes_path(_MAPS_NOTE), b"")
    steps = project.steps()
    for name, text in maps.items():
        file = _add_map(project, name, text)
        if not any(step.values.get("map") == file for step in steps):
            out = f"{PurePosixPath(file).stem}-results"
            steps.append(Step("zoning table", {"map": file}, out=out, id=out))
    project.save_steps(steps, t("new.steps-heading"))
    return project


def _keep_building(workspace: Workspace, stored: str, maps: dict[str, str], t: Translator) -> list[str]:
    building = _table_in(stored) or {"text": stored, "isUnread": True}
    note = f"from-browser/building-{hash_of(_as_bytes(stored))[:16]}.json"
    project = _noted_project(workspace, note)
    if project is None:
        project = _new_building(workspace, building, maps, t)
        # This comes last, so that half a project never passes for a whole one.
        replace_file(project.notes_path(note), _as_bytes(stored))
    sentences = [t("migration.building", project=project.id)]
    # The browser had only the names of the files that were attached.
    attached = _part(building, "files")
    if attached:
        sentences.append(t("migration.attached", names=_as_bytes(", ".join(attached)).decode()))
    return sentences


def _new_building(
    workspace: Workspace, building: dict[str, Any], maps: dict[str, str], t: Translator
) -> Project:
    """Make the project of a building. While it `isUnread`, its text was typed after its data was last read."""
    text = _as_bytes(str(building.get("text") or "")).decode().replace("\r\n", "\n")
    data = _without_nulls(_part(building, "data"))
    data_of_text = _data_in(text)
    if building.get("isUnread") and data_of_text is not None:
        data = data_of_text
    stem = slug(PurePosixPath(str(building.get("name") or "")).stem, "building")
    project = new_project(workspace, str(data.get("name") or stem), t)

    site = _part(data, "site")
    map_name = site.get("map")
    # An attached file came before a saved map of its name, so that map must not stand in for it.
    if isinstance(map_name, str) and map_name in maps and map_name not in _part(building, "files"):
        site["map"] = _add_map(project, map_name, maps[map_name])

    if data_of_text is not None:
        texts = {f"{stem}.toml": rewritten(text, data)}
    else:
        texts = {f"{stem}.toml": text}
        if data:
            texts[f"{stem}-{t('migration.last-read')}.toml"] = rewritten("", data)
    steps = []
    for name, content in texts.items():
        project.write_text(name, content)
        steps.append(new_step("check", {"building": name}))
    project.save_steps(steps, t("new.steps-heading"))

    frame = _without_nulls(_part(building, "frame"))
    if frame and "frame" not in data:
        aside = {"structures": {"grid": {"frame": frame, "storeys": data.get("storeys", [{}])}}}
        present = Snapshot(text=texts[f"{stem}.toml"], aside=aside)
        save_history(project, steps[0], History(present=present))
    return project


def _data_in(text: str) -> dict[str, Any] | None:
    try:
        data: dict[str, Any] = as_json(tomllib.loads(text))
    except tomllib.TOMLDecodeError:
        return None
    return data


def _without_nulls(value: Any) -> Any:
    """Return a form's data as TOML can hold it: a null is left out of a table, and is blank in a list."""
    if isinstance(value, dict):
        return {key: _without_nulls(inner) for key, inner in value.items() if inner is not None}
    if isinstance(value, list):
        return [_without_nulls(inner) for inner in value]
    return "" if value is None else value
