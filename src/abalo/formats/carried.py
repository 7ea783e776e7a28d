"""What a file says of itself in its ``#`` lines, for whichever run reads it next."""

from collections.abc import Iterable, Mapping

from abalo.core.notes import Note, Notes, Where
from abalo.core.quantities import readings
from abalo.core.text import fold, shorten

HARD_ROCK_AMP = 1.5
"""Amplification of the crust beyond this already holds weathered rock."""
_ROCK_CLASSES, _OTHER_ROCK = ("A", "B"), 1.5
# These are said again in full, however many files they have passed through.
_REPEATED = ("azores-parameters", "azores-beyond-fit", "profiles-illustrative")
# These are told again in words that need no particulars.
_RETOLD = {
    "not-mw": "earlier-not-mw",
    "scale-unstated": "earlier-scale-unstated",
    "spectrum-extended": "earlier-extended",
    "motion-not-rock": "earlier-soil-twice",
    "not-converged": "earlier-not-converged",
}
# These are about a comparison with a code or another spectrum, and say nothing of the motion.
_OF_COMPARISONS = (
    *(
        "soil-not-of-vs30",
        "soil-taken-as-rock",
        "soil-not-of-model",
        "ag-other-ground",
        "ag-off-curve",
        "not-compared",
    ),
    *("sites-ag-outside-code", "sites-undetermined", "sites-ag-estimated", "both-types-assumed"),
    *("surface-above", "compared-warned"),
)
_INHERITED = ("spectrum-warned", "spectrum-illustration")
_MOST_CODES = 40
SYNTHETIC = "synthetic-catalogue"


def fact_lines(about: Mapping[str, object]) -> bytes:
    return "".join(f"# {name}: {value}\n" for name, value in about.items()).encode()


def warnings_of(notes: Iterable[Note]) -> dict[str, str]:
    """For a file to carry, so that whoever reads it is told of them. Those of the files that were read go on."""
    warnings = (
        note
        for note in notes
        if note.severity == "warning" and note.code not in (*_OF_COMPARISONS, *_RETOLD.values())
    )
    codes = (
        code
        for note in warnings
        for code in (note.params["codes"] if note.code in _INHERITED else [note.code])
    )
    return {"warnings": " ".join(dict.fromkeys(codes)) or "none"}


def inherited_warnings(notes: Iterable[Note]) -> dict[str, str]:
    """Only those of the files that were read, and the soil that their motion holds. No line where they had none."""
    own = list(notes)
    inherited = [note for note in own if note.code in _INHERITED]
    soils = dict.fromkeys(note.params["soil"] for note in own if note.code == "motion-on-soil")
    return (warnings_of(inherited) if inherited else {}) | ({"soil": " / ".join(soils)} if soils else {})


def repeat_warnings(facts: Mapping[str, str], where: Where, notes: Notes) -> None:
    if soil := _soil_in(facts):
        notes.info("motion-on-soil", where, soil=soil)
    if facts.get("warnings", "none") == "none":
        return
    codes = facts["warnings"].split()
    for code in (code for code in _REPEATED if code in codes):
        notes.warn(code)
    for code in (code for code in codes if code in _RETOLD):
        notes.warn(_RETOLD[code], where)
    code = "spectrum-illustration" if "illustration" in codes else "spectrum-warned"
    notes.warn(code, where, codes=[shorten(one, 40) for one in codes[:_MOST_CODES]])


def repeat_for_sources(written: object, where: Where, notes: Notes) -> None:
    """The warnings of the run that made a source model. One fitted to a synthetic catalogue is an illustration."""
    codes = str(written or "").split()
    if SYNTHETIC in codes:
        notes.warn("illustration")
    repeat_warnings(
        {"warnings": " ".join(code for code in codes if code != SYNTHETIC) or "none"}, where, notes
    )


def _soil_in(facts: Mapping[str, str]) -> str | None:
    """Eurocode 8's rock is its type A alone, so its letters carry its name."""
    soil = facts.get("soil")
    if soil and soil != "A" and facts.get("origin", "").startswith("ec8"):
        return f"{shorten(soil, 40)} (EC8)"
    return None if not soil or soil in _ROCK_CLASSES else shorten(soil, 40)


def soil_of(grounds: Iterable[str | None]) -> dict[str, str]:
    """The line of a motion from equations on these ground types, whose names may look like a code's classes."""
    soils = dict.fromkeys(name for name in grounds if name and fold(name) not in ("rock", "rocha"))
    return {"soil": f"ground {' / '.join(soils)}"} if soils else {}


def note_not_outcrop(facts: Mapping[str, str], where: Where, rock_m_s: float, notes: Notes) -> None:
    """Of a motion that is put under a column whose rock has this velocity."""
    vs30_m_s, amp = (readings(facts.get(name, "")).get(".") for name in ("vs30 m s", "amplification"))
    if soil := _soil_in(facts):
        notes.warn("motion-not-rock", where, soil=soil)
    if vs30_m_s and not 1 / _OTHER_ROCK <= vs30_m_s / rock_m_s <= _OTHER_ROCK:
        notes.warn("motion-other-rock", where, vs30_m_s=vs30_m_s, rock_m_s=rock_m_s)
    note_amplified(amp or 1, notes)


def note_amplified(amp: float, notes: Notes) -> None:
    """`amp` is the largest amplification that the motion under a column already has."""
    if amp > HARD_ROCK_AMP:
        notes.warn("amplified-twice", amp=amp)
