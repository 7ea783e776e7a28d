"""The form of `abalo catalogue`."""

from abalo.commands.forms import Form
from abalo.formats.fields import FileKind

FORMS = {
    "catalogue summary": Form(gives={"events.csv": FileKind.CATALOGUE}, code_key="--code"),
    "catalogue recurrence": Form(
        gives={"sources.geojson": FileKind.SOURCES, "source_model.xml": FileKind.SOURCES}
    ),
}
