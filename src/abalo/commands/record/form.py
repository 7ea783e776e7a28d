"""The form of `abalo record`."""

from abalo.commands import flag_readers
from abalo.commands.forms import Form
from abalo.commands.record.run import DURATION, MATCHED, PERIOD
from abalo.formats.fields import (
    FileKind,
    quantity,
    whole_number,
)
from abalo.subjects.records.request import MOST_RECORDS, read_seed
from abalo.subjects.spectra.periods import RECORD_DAMPING

_GIVES = {
    "spectra/*.csv": FileKind.SPECTRUM,
    "fourier/*.csv": FileKind.FOURIER,
    "record-*.csv": FileKind.RECORD,
}
_FLAGS = {"files": flag_readers.RECORDS, "periods": flag_readers.PERIODS, **flag_readers.READING}
FORMS = {
    "record spectrum": Form(
        flags={**_FLAGS, "damping": quantity(RECORD_DAMPING)},
        gives=_GIVES,
        is_quick=True,
        required=("files",),
        advanced=("--at-samples", *flag_readers.SELDOM_READING),
    ),
    "record scale": Form(
        flags={**_FLAGS, "target": flag_readers.SPECTRUM, "period": quantity(PERIOD)},
        gives=_GIVES,
        required=("files", "target", "period"),
        advanced=("--periods", *flag_readers.SELDOM_READING),
    ),
    "record generate": Form(
        flags={
            "target": flag_readers.SPECTRUM,
            "count": whole_number(MOST_RECORDS),
            "seed": read_seed,
            "range": flag_readers.listed(quantity(MATCHED)),
            "duration": quantity(DURATION),
            "periods": flag_readers.PERIODS,
        },
        gives=_GIVES,
        required=("target",),
        advanced=("--seed", "--periods"),
    ),
}
