"""The form of `abalo gmpe`."""

from abalo.commands.forms import Form
from abalo.formats.fields import FileKind

FORMS = {"gmpe": Form(gives={"spectra/*.csv": FileKind.SPECTRUM}, is_quick=True)}
