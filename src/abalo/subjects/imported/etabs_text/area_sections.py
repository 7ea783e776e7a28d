"""The sections of walls, slabs and decks. Only those in use are read."""

import re
from dataclasses import replace

from abalo.core.notes import InputError
from abalo.core.units import G
from abalo.structures.drawn.objects import AreaFactors, AreaSection, Behaviour, Material
from abalo.subjects.imported import csi
from abalo.subjects.imported.etabs_text.materials import Materials
from abalo.subjects.imported.etabs_text.records import EtabsFile, Record

_KEYS = re.compile(
    "PROPTYPE|MATERIAL|MODELINGTYPE|TYPE|PLATETYPE|ONEWAY(LOADDIST)?|SLABTYPE|(SLAB|WALL)THICKNESS|TM|TB"
    "|OVERALLDEPTH|SLABRIB(WIDTHTOP|WIDTHBOTTOM|SPACING[12]?|PARALLELTOAXIS)|([FM](11|22|12)|V[12]3|M|W)MOD"
    "|DECKTYPE|(CONC|DECK)MATERIAL|(DECK)?(SLABDEPTH|RIBDEPTH|RIBWIDTH(TOP|BOTTOM)?|RIBSPACING|SHEARTHICK(NESS)?)"
    "|DECKUNITWEIGHT|WEIGHT"
    # Design, creep and drawing.
    "|(SHEAR)?STUD.*|(INCLUDE)?AUTORIGIDZONE.*|NOTIONAL.*|NOTES|COLOR|GUID"
)
_BEHAVIOURS = {
    "SHELL": Behaviour.SHELL,
    "SHELLTHIN": Behaviour.SHELL,
    "SHELLTHICK": Behaviour.SHELL,
    "MEMBRANE": Behaviour.MEMBRANE,
    "PLATE": Behaviour.PLATE,
}
_SOLID_SLABS = ("SLAB", "DROP", "STIFF", "MAT", "FOOTING")


class AreaSections:
    """The sections of a file's areas. Each is added to the model when an area first needs it."""

    def __init__(self, file: EtabsFile, materials: Materials, in_use: dict[str, AreaSection]) -> None:
        self._materials = materials
        self._in_use = in_use
        self._records = file.by_name("SHELLPROP")

    def name_for(self, area: Record) -> str:
        """Return the name in the model of the section that is assigned to an area."""
        record = area.look_up("SECTION", self._records)
        name = record.names[0]
        material = None
        if area.name("MATERIALOVERWRITE"):
            material = self._materials.of(area, "MATERIALOVERWRITE")
            name = f"{name} ({material.name})"
        if name not in self._in_use:
            self._in_use[name] = self._section(record, material)
        return name

    def is_thick(self, area: Record) -> bool:
        """Return whether an area's section deforms in shear across its thickness."""
        record = area.look_up("SECTION", self._records)
        return record.word("MODELINGTYPE") == "SHELLTHICK" or record.word("PLATETYPE") == "THICK"

    def _section(self, record: Record, material: Material | None) -> AreaSection:
        if record.word("MODELINGTYPE") == "LAYERED" or "AUTOSELECTWALLSECTION" in record:
            raise InputError("etabs-area-section", record.where())
        record.leave_out_all_but(_KEYS)
        if record.word("PROPTYPE") == "DECK":
            section = self._deck(record, material)
        else:
            section = _solid(record, material or self._materials.of(record))
            if record.word("SLABTYPE") in ("RIBBED", "WAFFLE"):
                section = _with_ribs(record, section)
            elif record.word("SLABTYPE", "SLAB") not in _SOLID_SLABS:
                record.file.leave_out("etabs-keyword", "SHELLPROP SLABTYPE")
        modifiers = read_modifiers(record, "{}MOD")
        factors = [factor * modifier for factor, modifier in zip(section.factors, modifiers, strict=True)]
        return replace(section, factors=AreaFactors(*factors))

    def _deck(self, record: Record, material: Material | None) -> AreaSection:
        """Return a deck: a one-way membrane as stiff as its topping, or as its sheet if it is unfilled."""
        kind = record.word("DECKTYPE")
        concrete_m = 0.0
        sheet_kn_m2 = record.amount(record.first_of("DECKUNITWEIGHT", "WEIGHT"), 0.0, force=1, length=-2)
        if kind == "UNFILLED":
            material = material or self._materials.of(record, "DECKMATERIAL")
            thickness_m = record.size_m(record.first_of("DECKSHEARTHICKNESS", "SHEARTHICKNESS", "SHEARTHICK"))
        elif kind in ("FILLED", "SOLID", "SOLIDSLAB"):
            material = material or self._materials.of(record, "CONCMATERIAL")
            thickness_m = record.size_m(record.first_of("DECKSLABDEPTH", "SLABDEPTH"))
            concrete_m = thickness_m
        else:
            raise record.bad_value("DECKTYPE")
        if kind == "FILLED":
            top_m = record.amount(record.first_of("DECKRIBWIDTHTOP", "RIBWIDTH"), length=1)
            bottom_m = record.amount("DECKRIBWIDTHBOTTOM", top_m, length=1)
            rib_depth_m = record.amount(record.first_of("DECKRIBDEPTH", "RIBDEPTH"), length=1)
            spacing_m = record.size_m(record.first_of("DECKRIBSPACING", "RIBSPACING"))
            concrete_m += rib_depth_m * (top_m + bottom_m) / 2 / spacing_m
        elif kind != "UNFILLED":
            sheet_kn_m2 = 0.0
        return AreaSection(
            material=material,
            behaviour=Behaviour.MEMBRANE,
            thickness_m=thickness_m,
            bending_thickness_m=thickness_m,
            weight_kn_m2=material.unit_weight_kn_m3 * concrete_m + sheet_kn_m2,
            mass_t_m2=material.density_t_m3 * concrete_m + sheet_kn_m2 / G,
            is_one_way=True,
        )


def read_modifiers(record: Record, key: str) -> AreaFactors:
    """Return the modifiers of a section or an area. `key` has braces for a modifier's name, such as F11."""
    names = ("F11", "F22", "F12", "M11", "M22", "M12", "M", "W")
    return AreaFactors(*[record.amount(key.format(name), 1.0) for name in names])


def _solid(record: Record, material: Material) -> AreaSection:
    behaviour_key = record.first_of("MODELINGTYPE", "TYPE")
    if record.word(behaviour_key) not in _BEHAVIOURS:
        raise record.bad_value(behaviour_key)
    thickness_m = record.size_m(record.first_of("SLABTHICKNESS", "WALLTHICKNESS", "TM"))
    return AreaSection(
        material=material,
        behaviour=_BEHAVIOURS[record.word(behaviour_key)],
        thickness_m=thickness_m,
        bending_thickness_m=record.size_m("TB", thickness_m),
        weight_kn_m2=material.unit_weight_kn_m3 * thickness_m,
        mass_t_m2=material.density_t_m3 * thickness_m,
        is_one_way=record.is_yes(record.first_of("ONEWAYLOADDIST", "ONEWAY")),
    )


def _with_ribs(record: Record, topping: AreaSection) -> AreaSection:
    depth_m = record.size_m("OVERALLDEPTH")
    if depth_m <= topping.thickness_m:
        raise record.bad_value("OVERALLDEPTH")
    top_m = record.size_m("SLABRIBWIDTHTOP")
    rib_m = (top_m + record.size_m("SLABRIBWIDTHBOTTOM", top_m)) / 2
    if record.word("SLABTYPE") == "WAFFLE":
        spacing_keys = {"11": "SLABRIBSPACING1", "22": "SLABRIBSPACING2"}
    elif record.word("SLABRIBPARALLELTOAXIS").endswith("2"):
        spacing_keys = {"22": "SLABRIBSPACING"}
    else:
        spacing_keys = {"11": "SLABRIBSPACING"}

    spacings_m = {}
    for axis, key in spacing_keys.items():
        spacings_m[axis] = record.size_m(key)
        if spacings_m[axis] < rib_m:
            raise record.bad_value(key)
    record.file.leave_out("etabs-ribs", matters=False)
    return csi.with_ribs(topping, depth_m=depth_m, rib_m=rib_m, spacings_m=spacings_m)
