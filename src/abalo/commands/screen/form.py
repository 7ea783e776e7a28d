"""The form of `abalo screen`."""

from abalo.commands import flag_readers
from abalo.commands.forms import Form
from abalo.commands.screen.fields import AREA_LOAD, STRENGTH
from abalo.commands.screen.run import METHOD_ALIASES
from abalo.formats import shapes
from abalo.formats.fields import (
    FileKind,
    choice,
    file_of,
    offered,
    quantity,
    several,
    text,
    text_like,
    zoning_map,
)
from abalo.screening.capacity import METHODS, STRENGTHS_MPA

_STRENGTHS = shapes.Table(
    {kind: shapes.Key(shapes.Quantity(STRENGTH), default=mpa * 1e6) for kind, mpa in STRENGTHS_MPA.items()},
    ["label.strength"],
)
FORMS = {
    "screen": Form(
        flags={
            "inventory": file_of(FileKind.INVENTORY),
            "code": flag_readers.ZONED_CODE,
            "method": choice(METHODS, METHOD_ALIASES, words="screen-method"),
            "tau": several(text_like(shapes.Setting(_STRENGTHS))),
            "map": zoning_map,
            "area-load": quantity(AREA_LOAD),
            "worksheet": text,
            "building": several(text),
            "vulnerability": text,
            "state": offered("state"),
            "soil": offered("soil"),
        },
        is_quick=True,
        code_key="--code",
        required=("inventory", "code"),
        advanced=(
            "--tau",
            "--own-ag",
            "--area-load",
            "--worksheet",
            "--sheets",
            "--building",
            "--vulnerability",
            "--state",
            "--soil",
        ),
    )
}
