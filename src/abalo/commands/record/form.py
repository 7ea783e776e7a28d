"""The form of `abalo record`."""

from abalo.commands.forms import Form
from abalo.formats.fields import FileKind

_GIVES = {
    "spectra/*.csv": FileKind.SPECTRUM,
    "fourier/*.csv": FileKind.FOURIER,
    "record-*.csv": FileKind.RECORD,
}
FORMS = {
    "record spectrum": Form(gives=_GIVES, is_quick=True),
    "record scale": Form(gives=_GIVES),
    "record generate": Form(gives=_GIVES),
}
