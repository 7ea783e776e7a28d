"""The form of `abalo site`."""

from abalo.codes import CODES
from abalo.commands import flag_readers
from abalo.commands.forms import Form
from abalo.commands.site.faults import site_faults
from abalo.formats.fields import (
    FileKind,
    choice,
    file_of,
    offered,
    place_name,
    quantity,
    several,
    text,
    zoning_map,
)
from abalo.subjects.site.request import AG, AG_CHOICES, MAPPED, SYSTEM_FACTOR, read_site_point, read_type
from abalo.subjects.spectra.periods import DAMPING

FORMS = {
    "site": Form(
        flags={
            "place": several(place_name),
            "at": read_site_point,
            "code": choice(list(CODES), words="choice.edition"),
            "soil": offered("soil"),
            "log": several(file_of(FileKind.LOG)),
            "ag": quantity(AG),
            "zone": text,
            "map": zoning_map,
            "ag-choice": choice(AG_CHOICES, words="choice.ag"),
            "use": offered("use"),
            "system": offered("system"),
            "periods": flag_readers.PERIODS,
            "damping": quantity(DAMPING),
            "q": quantity(SYSTEM_FACTOR),
            "type": read_type,
            **{name: quantity(measure) for name, measure in MAPPED.items()},
        },
        faults=site_faults,
        gives={"spectra/*.csv": FileKind.SPECTRUM},
        is_quick=True,
        code_key="--code",
        by_code=("--",),
        advanced=(
            "--ag-choice",
            "--periods",
            "--damping",
            "--sds",
            "--sd1",
            "--tl",
        ),
    )
}
