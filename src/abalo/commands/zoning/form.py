"""The form of `abalo zoning`."""

from abalo.codes import ZONED
from abalo.commands import flag_readers
from abalo.commands.forms import Form
from abalo.commands.zoning.georeference import FIT_ALIASES
from abalo.formats import shapes
from abalo.formats.fields import (
    FileKind,
    choice,
    file_of,
    offered,
    text,
    text_like,
    zoning_map,
)
from abalo.zoning.fitting import LEAST_POINTS

FORMS = {
    "zoning table": Form(
        flags={
            "state": offered("state"),
            "map": zoning_map,
            "code": flag_readers.ZONED_CODE,
            "against": zoning_map,
        },
        code_key="--code",
    ),
    "zoning georeference": Form(
        flags={
            "image": file_of(FileKind.PICTURE),
            "points": file_of(FileKind.TABLE),
            "lines": file_of(FileKind.TABLE),
            "fit": choice([str(kind) for kind in LEAST_POINTS], FIT_ALIASES, words="fit"),
            "edition": text_like(shapes.Choice(list(ZONED), "choice.edition")),
            "coverage": text,
        },
        gives={"contours.geojson": FileKind.MAP},
        is_quick=True,
        required=("image", "points"),
    ),
}
