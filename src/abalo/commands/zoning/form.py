"""The form of `abalo zoning`."""

from abalo.commands.forms import Form
from abalo.formats.fields import FileKind

FORMS = {
    "zoning table": Form(code_key="--code"),
    "zoning georeference": Form(gives={"contours.geojson": FileKind.MAP}, is_quick=True),
}
