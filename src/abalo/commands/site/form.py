"""The form of `abalo site`."""

from abalo.commands.forms import Form
from abalo.formats.fields import FileKind

FORMS = {"site": Form(gives={"spectra/*.csv": FileKind.SPECTRUM}, is_quick=True, code_key="--code")}
