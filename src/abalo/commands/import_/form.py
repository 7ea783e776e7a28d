"""The form of `abalo import`."""

from abalo.commands.forms import Form
from abalo.formats.fields import FileKind, file_of

FORMS = {
    "import": Form(
        flags={
            "file": file_of(FileKind.FOREIGN_MODEL, FileKind.RESULTS),
            "sections": file_of(FileKind.SECTIONS),
        },
        required=("file",),
        is_quick=True,
    )
}
