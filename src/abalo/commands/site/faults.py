"""The mistakes in the flags of `abalo site` that depend on its code. Each flag is judged alone."""

from pathlib import Path

from abalo.commands.declaration import FormValues
from abalo.commands.flags import text_of, texts_of
from abalo.commands.site.run import argument_place
from abalo.core.faults import Faults
from abalo.core.notes import InputError, Notes
from abalo.formats.choices import choose
from abalo.formats.files import one_or_many
from abalo.subjects.site.default_code import open_code
from abalo.subjects.site.faults import location_faults, soil_faults
from abalo.subjects.site.request import MAPPED, SiteRequest, read_use


def site_faults(values: FormValues) -> list[InputError]:
    """Return the faults of the place, zone, map, soil, logs, use and system."""
    place = " ".join(texts_of(values, "place")) or None
    code = open_code(text_of(values, "code"), place, Notes())
    # Where ASCE 7's own values are stated, the place is only a name and no map is read.
    has_mapped_values = any(values.get(key) for key in MAPPED if key != "tl")
    request = SiteRequest(
        where=argument_place,
        folder=Path(),
        place=place,
        zone=text_of(values, "zone"),
        soil=text_of(values, "soil"),
        logs=tuple(str(log) for log in one_or_many(texts_of(values, "log"))),
        map=text_of(values, "map"),
    )
    faults = Faults()
    if not (code.parent and has_mapped_values):
        faults.add(*location_faults(request, code))
    faults.add(*soil_faults(request, code))
    if values.get("use"):
        with faults.caught():
            read_use(values["use"], code, argument_place("use"))
    if values.get("system"):
        with faults.caught():
            choose(values["system"], code.systems, argument_place("system"))
    return list(faults)
