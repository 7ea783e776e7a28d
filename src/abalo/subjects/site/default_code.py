"""The code that is taken for a place when the user names none."""

from abalo.codes import CODES
from abalo.codes.common.base import Code
from abalo.core.notes import Notes, Where
from abalo.formats.choices import choose
from abalo.places.countries import country_of
from abalo.zoning.shipped import SHIPPED

PORTUGUESE = "ec8:pt"


def open_code(code: str | None, place: str | int | None, notes: Notes) -> Code:
    """Return the code that is named, or else that of the place's country, with a warning."""
    is_portuguese = code is None and place is not None and country_of(str(place)) == "PT"
    default = PORTUGUESE if is_portuguese else SHIPPED[0]
    code_id = choose(code or default, list(CODES), Where(key="code"))
    rules = CODES[code_id]({}, notes)
    if code is None:
        notes.warn("default-code-pt" if is_portuguese else "default-code", code=rules.title)
    return rules
