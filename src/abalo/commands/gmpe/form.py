"""The form of `abalo gmpe`."""

from abalo.commands import flag_readers
from abalo.commands.forms import Form
from abalo.commands.gmpe.run import DISTANCE, MOST_MODELS
from abalo.formats import shapes
from abalo.formats.fields import (
    FileKind,
    file_of,
    quantity,
    several,
    text,
    text_like,
)
from abalo.subjects.equations import values

FORMS = {
    "gmpe": Form(
        flags={
            "models": several(file_of(FileKind.EQUATION, shipped="equation"), MOST_MODELS),
            "magnitude": quantity(values.MAGNITUDE),
            "distance": quantity(DISTANCE),
            "ground": flag_readers.listed(text),
            "vs30": quantity(values.VS30),
            "depth": quantity(values.DEPTH),
            "rake": quantity(values.RAKE),
            "scale": text_like(shapes.Choice(("Mw", "mbLg", "mb", "mR"))),
            "periods": flag_readers.PERIODS,
            "record": flag_readers.RECORDS,
            **flag_readers.READING,
        },
        gives={"spectra/*.csv": FileKind.SPECTRUM},
        is_quick=True,
        required=("models", "magnitude", "distance"),
        advanced=("--rake", "--scale", "--periods", "--dt", "--unit", *flag_readers.SELDOM_READING),
    )
}
