"""What the commands that have a page of their own add to the server."""

from collections.abc import Callable, Mapping
from typing import Any

from abalo.core.language import Translator
from abalo.web.building.extras import building_extras
from abalo.web.building.requests import change_wall, show_plan
from abalo.web.digitising.requests import fit_extras, lines_of_table, picture_png, points_of_table
from abalo.web.importing import requests as importing
from abalo.web.migration import migrate
from abalo.web.screening import field_files, stock
from abalo.web.site.drawing import map_drawing, map_shading
from abalo.web.site.exports import site_extras
from abalo.web.site.places import read_place
from abalo.web.state import ServerState
from abalo.web.tables.pasting import read_paste

# The function that answers each request, by its path under /_/. Its parameter `form` says what the request holds.
HANDLERS: Mapping[str, Callable[[ServerState, Any], object]] = {
    "building/plan": show_plan,
    "building/wall": change_wall,
    "screening/blank": field_files.blank_inventory,
    "screening/survey": field_files.survey_form_pdf,
    "screening/list": stock.list_part,
    "screening/sheet": stock.sheet_html,
    "screening/sheet-pdf": stock.sheet_pdf,
    "places": read_place,
    "outlines": map_drawing,
    "zones": map_shading,
    "digitising/picture": picture_png,
    "digitising/points": points_of_table,
    "digitising/lines": lines_of_table,
    "import/building": importing.start_building,
    "import/frame": importing.start_frame,
    "import/sections": importing.start_sections,
    "migration": migrate,
    "tables/paste": read_paste,
}

# What a page is told of a result beside its document, by the command's words.
EXTRAS: Mapping[str, Callable[[Any, Translator], object]] = {
    "check": building_extras,
    "import": importing.import_extras,
    "site": site_extras,
    "zoning georeference": fit_extras,
}

# The flags that name small files which the page edits itself, by the command's words.
TABLE_FLAGS: Mapping[str, tuple[str, ...]] = {"zoning georeference": ("points", "lines")}
