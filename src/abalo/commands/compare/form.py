"""The form of `abalo compare`."""

from abalo.commands import flag_readers
from abalo.commands.forms import Form
from abalo.formats.fields import (
    FileKind,
    file_of,
    several,
    text,
)
from abalo.subjects.records.request import read_seed

FORMS = {
    "compare": Form(
        flags={
            "building": file_of(FileKind.BUILDING),
            "vary": several(text),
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
