"""Materials. Only those in use are read."""

import re

from abalo.core.units import G
from abalo.structures.drawn.objects import Material
from abalo.subjects.imported.etabs_text.records import EtabsFile, Record

_KINDS = {"CONCRETE": "concrete", "STEEL": "steel", "COLDFORMED": "steel", "REBAR": "steel"}
_KEYS = re.compile(
    "TYPE|DESIGNTYPE|SYMTYPE|[EUAG][123]{0,2}|[MW]|(WEIGHT|MASS)PERVOLUME|GRADE|PRICE|NOTES|COLOR|GUID"
    # Strength.
    "|F[YUCMR]|FYE|FUE|FYS|FCS.*|FCY|FT[YU]|FSU|LIGHTWEIGHT|LTWT.*|ALUMTYPE|ALLOY"
    # Behaviour beyond the elastic range.
    "|HYSTYPE|SSTYPE|STRAIN.*|STRESS|POINTID|FINALSLOPE|(IO|LS|CP)(TENSION|COMPRESSION)|IGNORETENSIONACCEPTANCE"
    "|ENERGYDEGFACT|PIVOT.*|BRB.*|DEGRADING.*|(FRICTION|DILATATION)ANGLE"
    # Creep, shrinkage and ageing.
    "|TIMEDEP.*|.*CREEP.*|.*SHRINK.*|MODULUSFACTOR|CEMENT.*|RELHUMIDITY|ACI209.*|CURINGTYPE|SLUMP|FINEAGGREGATE"
    "|AIRCONTENT|COMPRESSIVESTRENGTHFACTOR.|ENVIRONMENT|CONCRETESTIFFNESS.*"
)


class Materials:
    """The materials of a file."""

    def __init__(self, file: EtabsFile) -> None:
        self._records = file.by_name("MATERIAL")
        self._read: dict[str, Material] = {}

    def of(self, record: Record, key: str = "MATERIAL") -> Material:
        """Return the material that a record names."""
        name = record.text(key)
        if name not in self._read:
            self._read[name] = _material(record.look_up(key, self._records))
        return self._read[name]


def _material(record: Record) -> Material:
    record.leave_out_all_but(_KEYS)
    modulus_key = record.first_of("E", "E1")
    if modulus_key != "E":
        record.file.leave_out("etabs-orthotropic")
    e_kpa = record.number(modulus_key, force=1, length=-2)
    if e_kpa <= 0:
        raise record.bad_value(modulus_key)
    poisson_key = record.first_of("U", "U12", "U1")
    poisson = record.number(poisson_key, 0.0 if record.word("SYMTYPE") == "UNIAXIAL" else None)
    if not -1 < poisson <= 0.5:
        raise record.bad_value(poisson_key)

    weight_key = record.first_of("WEIGHTPERVOLUME", "W")
    mass_key = record.first_of("MASSPERVOLUME", "M")
    if mass_key in record:
        density_t_m3 = record.amount(mass_key, force=1, length=-4)
        unit_weight_kn_m3 = record.amount(weight_key, density_t_m3 * G, force=1, length=-3)
    else:
        unit_weight_kn_m3 = record.amount(weight_key, force=1, length=-3)
        density_t_m3 = unit_weight_kn_m3 / G
    kind = _KINDS.get(record.word("TYPE")) or _KINDS.get(record.word("DESIGNTYPE"))
    return Material(record.names[0], e_kpa, poisson, unit_weight_kn_m3, density_t_m3, kind)
