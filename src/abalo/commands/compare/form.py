"""The form of `abalo compare`."""

from dataclasses import replace

from abalo.codes import CODES
from abalo.codes.common.base import DUCTILITIES
from abalo.commands import flag_readers
from abalo.commands.forms import Form
from abalo.core.notes import Notes
from abalo.formats import shapes
from abalo.formats.fields import (
    FileKind,
    file_of,
    several,
    text_like,
)
from abalo.subjects.building import measures
from abalo.subjects.records.request import read_seed
from abalo.subjects.site.request import AG, SYSTEM_FACTOR

_MOST_VALUES = 200


def _varied_keys() -> shapes.Table:
    """Return the keys of a building that the form offers to vary. The command takes any other too."""
    systems: list[str] = []
    for build in CODES.values():
        systems += [name for name in build({}, Notes()).systems if name not in systems]
    by_key = {
        "site.place": shapes.PLACE,
        "site.zone": shapes.TEXT,
        "site.ag": shapes.Quantity(AG),
        "site.soil": shapes.Choice(("A", "B", "C", "D", "E")),
        "design.code": shapes.Choice(list(CODES), "choice.edition"),
        "design.use": shapes.Choice(("I", "II", "III", "IV")),
        "design.system": shapes.Choice(systems, "system"),
        "design.r": shapes.Quantity(SYSTEM_FACTOR),
        "design.q": shapes.Quantity(SYSTEM_FACTOR),
        "design.ductility": shapes.Choice(DUCTILITIES, "ductility"),
        "materials.fck": shapes.Quantity(measures.FCK),
        # With its unit always written, since the building may count bare lengths in another.
        "storeys.height": shapes.Quantity(replace(measures.HEIGHT, bare=None)),
        "storeys.weight": shapes.Quantity(measures.WEIGHT),
        "storeys.stiffness": shapes.Quantity(measures.STIFFNESS),
    }
    keys = {key: shapes.Key(shapes.Several(shape, _MOST_VALUES)) for key, shape in by_key.items()}
    return shapes.Table(keys, ["label.varied"])


FORMS = {
    "compare": Form(
        flags={
            "building": file_of(FileKind.BUILDING),
            "vary": several(text_like(shapes.Setting(_varied_keys()))),
            "seed": read_seed,
            "periods": flag_readers.PERIODS,
        },
        is_quick=True,
        required=("building", "vary"),
        advanced=(
            "--extend",
            "--seed",
            "--periods",
        ),
    )
}
