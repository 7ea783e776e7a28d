"""The sections of lines. Only those in use are read."""

import re
from dataclasses import replace
from statistics import fmean

from abalo.core.notes import InputError
from abalo.structures.drawn.objects import LineSection, Material
from abalo.structures.frame import sections
from abalo.structures.frame.sections import Shape
from abalo.subjects.imported import csi
from abalo.subjects.imported.etabs_text import shapes
from abalo.subjects.imported.etabs_text.materials import Materials
from abalo.subjects.imported.etabs_text.records import EtabsFile, Record, unquoted

MOST_DRAWINGS = 1000

_KEYS = re.compile(
    "MATERIAL|SHAPE|FILE|D|B|BB|T|TF|TFB|TW|TWB|R|FILLETRAD|DIS|RAD|LIP|MIRROR[23]|(A|A2|A3|J|I2|I3|M|W)MOD"
    "|AREA|AS[23]|I33|I22|I23|TORSION|J|OFFSETCG[23]|FILLMATERIAL|ENCASEMENTMATERIAL|EMBEDDEDSECTION"
    "|IGNOREFLANGEAREA"
    # Design, creep and drawing.
    "|[SZR](22|33)(POS|NEG)?|CW|OFFSET(PNA|SC)[23]|AUTOSELECTDESIGNTYPE|(INCLUDE)?AUTORIGIDZONEAREA|NOTIONAL.*"
    "|NOTES|COLOR|GUID"
)
_LISTS = ("AUTOSELECT", "AUTOSELECTLIST")


class LineSections:
    """The sections of a file's lines. Each is added to the model when a line first needs it."""

    def __init__(self, file: EtabsFile, materials: Materials, in_use: dict[str, LineSection]) -> None:
        self.file = file
        self._materials = materials
        self._in_use = in_use
        self._records = file.by_name("FRAMESECTION")
        self._drawings = _grouped(file, "SDSECTION")
        file.limit("SDSECTION", len(self._drawings), MOST_DRAWINGS)
        self._segments = _grouped(file, "NONPRISMATICSECTION")
        self._lists: dict[str, list[str]] = {}
        self._starts: dict[str, str] = {}
        for record, tokens in file.lines("AUTOSECTION", 1):
            if "STARTSECTION" in tokens[:-1]:
                position = tokens.index("STARTSECTION")
                self._starts[record.names[0]] = unquoted(tokens[position + 1])
                del tokens[position : position + 2]
            self._lists.setdefault(record.names[0], []).extend(map(unquoted, tokens))

    def name_for(self, line: Record) -> str:
        """Return the name in the model of the section that is assigned to a line."""
        record = line.look_up("SECTION", self._records)
        if record.word("SHAPE") in _LISTS:
            self.file.leave_out("etabs-auto-select")
            record = self._start_of(record)
        name = record.names[0]
        material = None
        if line.name("MATERIALOVERWRITE"):
            material = self._materials.of(line, "MATERIALOVERWRITE")
            name = f"{name} ({material.name})"
        if name not in self._in_use:
            self._in_use[name] = self._section(record, material)
        return name

    def _start_of(self, auto_select: Record) -> Record:
        """Return the section that a list starts from, or else its middle one. The file does not say which won."""
        listed = self._lists.get(auto_select.names[0]) or [""]
        name = self._starts.get(auto_select.names[0], "")
        if name not in self._records:
            name = listed[len(listed) // 2]
        if name not in self._records:
            raise auto_select.undefined("AUTOSECTION")
        return self._records[name]

    def _section(self, record: Record, material: Material | None) -> LineSection:
        record.leave_out_all_but(_KEYS)
        if record.is_yes("IGNOREFLANGEAREA"):
            self.file.leave_out("etabs-keyword", "FRAMESECTION IGNOREFLANGEAREA")
        if record.word("SHAPE") == "NONPRISMATIC":
            section = self._mean_section(record)
            return replace(section, material=material or section.material)
        section = self._prismatic(record, material)
        if record.name("FILLMATERIAL"):
            return self._filled(record, section)
        if record.name("ENCASEMENTMATERIAL"):
            return self._encased(record, section)
        return section

    def _prismatic(self, record: Record, material: Material | None = None) -> LineSection:
        made_of = record
        if record.word("SHAPE") in ("SDSECTION", "SECTIONDESIGNER"):
            if record.names[0] not in self._drawings:
                raise record.undefined("SDSECTION")
            drawing = self._drawings[record.names[0]]
            outlined = shapes.from_drawing(drawing)
            for part in drawing:
                if "MATERIAL" in part and "SHAPETYPE" in part and "REBAR" not in part.word("SHAPETYPE"):
                    made_of = part
        else:
            outlined = shapes.from_dimensions(record)
        factors = csi.line_factors(
            area=record.amount("AMOD", 1.0),
            as2=record.amount("A2MOD", 1.0),
            as3=record.amount("A3MOD", 1.0),
            torsion=record.amount("JMOD", 1.0),
            i22=record.amount("I2MOD", 1.0),
            i33=record.amount("I3MOD", 1.0),
            mass=record.amount("MMOD", 1.0),
            weight=record.amount("WMOD", 1.0),
        )
        shape = outlined.shape
        if shape and (record.is_yes("MIRROR2") or record.is_yes("MIRROR3")):
            y_m, z_m = shape.centroid_m
            mirrored_m = (
                -y_m if record.is_yes("MIRROR2") else y_m,
                -z_m if record.is_yes("MIRROR3") else z_m,
            )
            shape = replace(shape, centroid_m=mirrored_m)
        material = material or self._materials.of(made_of)
        return LineSection(material, shape, outlined.depth_m, outlined.width_m, factors)

    def _mean_section(self, record: Record) -> LineSection:
        """Return a prismatic section with the mean properties of the ends of a non-prismatic one's segments."""
        self.file.leave_out("etabs-non-prismatic")
        ends = []
        for segment in self._segments.get(record.names[0], []):
            ends.append(self._prismatic(segment.look_up("STARTSEC", self._records)))
            ends.append(self._prismatic(segment.look_up("ENDSEC", self._records)))
        if not ends:
            raise record.undefined("NONPRISMATICSECTION")
        known = [end.shape for end in ends if end.shape]
        if len(known) < len(ends):
            return replace(ends[0], shape=None)
        mean = Shape(
            area=fmean(shape.area for shape in known),
            iy=fmean(shape.iy for shape in known),
            iz=fmean(shape.iz for shape in known),
            j=fmean(shape.j for shape in known),
            shear_y=fmean(shape.shear_y for shape in known),
            shear_z=fmean(shape.shear_z for shape in known),
        )
        return replace(ends[0], shape=mean)

    def _filled(self, record: Record, tube: LineSection) -> LineSection:
        is_pipe = shapes.kind_of(record) == "PIPE"
        web_m = record.size_m(record.first_of("T", "TW"))
        flange_m = web_m if is_pipe else record.size_m("TF")
        core_width_m = tube.width_m - 2 * web_m
        core_depth_m = tube.depth_m - 2 * flange_m
        if min(core_width_m, core_depth_m) <= 0 or tube.shape is None:
            raise record.bad_value("FILLMATERIAL")
        core = sections.circle(core_depth_m) if is_pipe else sections.rectangle(core_width_m, core_depth_m)
        fill = self._materials.of(record, "FILLMATERIAL")
        return _composite(tube, [(tube.shape, tube.material, 1), (core, fill, 1)])

    def _encased(self, record: Record, outer: LineSection) -> LineSection:
        concrete = self._materials.of(record, "ENCASEMENTMATERIAL")
        steel = self._prismatic(record.look_up("EMBEDDEDSECTION", self._records))
        section = replace(outer, material=concrete)
        if outer.shape is None or steel.shape is None:
            self.file.leave_out("etabs-keyword", "FRAMESECTION EMBEDDEDSECTION")
            return section
        if steel.shape.area >= outer.shape.area:
            raise InputError("etabs-bad-value", record.where(), keyword=record.keyword, key="EMBEDDEDSECTION")
        parts = [(outer.shape, concrete, 1), (steel.shape, steel.material, 1), (steel.shape, concrete, -1)]
        return _composite(section, parts)


def _grouped(file: EtabsFile, keyword: str) -> dict[str, list[Record]]:
    """Return the lines with a keyword, by the section that they describe."""
    groups: dict[str, list[Record]] = {}
    for record in file.each(keyword, 1):
        groups.setdefault(record.names[0], []).append(record)
    return groups


def _composite(section: LineSection, parts: list[tuple[Shape, Material, int]]) -> LineSection:
    """Return a section of concentric parts, transformed into its own material. A part with -1 is taken away."""
    base = section.material
    area_m2 = iy_m4 = iz_m4 = j_m4 = shear_y_m2 = shear_z_m2 = weight_kn_m = mass_t_m = 0.0
    for shape, material, sign in parts:
        e_ratio = sign * material.e_kpa / base.e_kpa
        g_ratio = e_ratio * (1 + base.poisson) / (1 + material.poisson)
        area_m2 += e_ratio * shape.area
        iy_m4 += e_ratio * shape.iy
        iz_m4 += e_ratio * shape.iz
        j_m4 += g_ratio * shape.j
        shear_y_m2 += g_ratio * min(shape.shear_y, shape.area)
        shear_z_m2 += g_ratio * min(shape.shear_z, shape.area)
        weight_kn_m += sign * material.unit_weight_kn_m3 * shape.area
        mass_t_m += sign * material.density_t_m3 * shape.area
    material = replace(base, unit_weight_kn_m3=weight_kn_m / area_m2, density_t_m3=mass_t_m / area_m2)
    return replace(
        section, material=material, shape=Shape(area_m2, iy_m4, iz_m4, j_m4, shear_y_m2, shear_z_m2)
    )
