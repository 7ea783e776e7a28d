"""Small models in the tables of SAP2000 and ETABS, and the ways in which those programs save tables."""

import io
import re

import xlsxwriter

from abalo.core.notes import Notes, Where
from abalo.formats.files import decode
from abalo.structures.drawn.meshing import mesh
from abalo.structures.frame.eigen import lowest_modes
from abalo.structures.frame.system import System
from abalo.subjects.imported.csi_tables.etabs import read_etabs_tables
from abalo.subjects.imported.csi_tables.sap import read_sap
from abalo.subjects.imported.csi_tables.tables import program_of, tables_of_text, tables_of_workbook

WHERE = Where("model")

# One storey of 3 m on four cantilevers, 6 m by 4 m, under a rigid floor with 10 kN/m².
SAP = r"""File C:\Users\ana\obra\casa.s2k was saved on 1/2/24 at 10:00:00

TABLE:  "JOINT COORDINATES"
   Joint=1   CoordSys=GLOBAL   CoordType=Cartesian   XorR=0   Y=0   Z=0
   Joint=2   CoordSys=GLOBAL   CoordType=Cartesian   XorR=600   Y=0   Z=0
   Joint=3   CoordSys=GLOBAL   CoordType=Cartesian   XorR=600   Y=400   Z=0
   Joint=4   CoordSys=GLOBAL   CoordType=Cartesian   XorR=0   Y=400   Z=0
   Joint=5   CoordSys=GLOBAL   CoordType=Cartesian   XorR=0   Y=0   Z=300
   Joint=6   CoordSys=GLOBAL   CoordType=Cartesian   XorR=600   Y=0   Z=300
   Joint=7   CoordSys=GLOBAL   CoordType=Cartesian   XorR=600   Y=400   Z=300
   Joint=8   CoordSys=GLOBAL   CoordType=Cartesian   XorR=0   Y=400   Z=300

TABLE:  "JOINT RESTRAINT ASSIGNMENTS"
   Joint=1   U1=Yes   U2=Yes   U3=Yes   R1=Yes   R2=Yes   R3=Yes
   Joint=2   U1=Yes   U2=Yes   U3=Yes   R1=Yes   R2=Yes   R3=Yes
   Joint=3   U1=Yes   U2=Yes   U3=Yes   R1=Yes   R2=Yes   R3=Yes
   Joint=4   U1=Yes   U2=Yes   U3=Yes   R1=Yes   R2=Yes   R3=Yes

TABLE:  "CONSTRAINT DEFINITIONS - DIAPHRAGM"
   Name=D1   CoordSys=GLOBAL   Axis=Z   MultiLevel=No

TABLE:  "JOINT CONSTRAINT ASSIGNMENTS"
   Joint=5   Constraint=D1
   Joint=6   Constraint=D1
   Joint=7   Constraint=D1
   Joint=8   Constraint=D1

TABLE:  "CONNECTIVITY - FRAME"
   Frame=1   JointI=1   JointJ=5   IsCurved=No
   Frame=2   JointI=2   JointJ=6   IsCurved=No
   Frame=3   JointI=3   JointJ=7   IsCurved=No
   Frame=4   JointI=4   JointJ=8   IsCurved=No

TABLE:  "FRAME SECTION ASSIGNMENTS"
   Frame=1   AnalSect="Pilar térreo"   DesignSect=Other   MatProp=Default
   Frame=2   AnalSect="Pilar térreo"   MatProp=Default
   Frame=3   AnalSect="Pilar térreo"   MatProp=Default
   Frame=4   AnalSect="Pilar térreo"   MatProp=Default

TABLE:  "FRAME SECTION PROPERTIES 01 - GENERAL"
   SectionName="Pilar térreo"   Material=C30   Shape=Rectangular   t3=40   t2=30   Area=1200   TorsConst=194000 _
        I33=160000   I22=90000   AS2=0   AS3=0   FileName="C:\Users\ana\obra\perfis.pro"

TABLE:  "MATERIAL PROPERTIES 02 - BASIC MECHANICAL PROPERTIES"
   Material=C30   UnitWeight=2.5E-05   UnitMass=2.55E-08   E1=3000   U12=0.2

TABLE:  "CONNECTIVITY - AREA"
   Area=1   Joint1=5   Joint2=6   Joint3=7   Joint4=8

TABLE:  "AREA SECTION ASSIGNMENTS"
   Area=1   Section=None

TABLE:  "LOAD PATTERN DEFINITIONS"
   LoadPat=DEAD   DesignType=Dead   SelfWtMult=0
   LoadPat=EX   DesignType=Wind   SelfWtMult=0

TABLE:  "AREA LOADS - UNIFORM TO FRAME"
   Area=1   LoadPat=DEAD   CoordSys=GLOBAL   Dir=Gravity   UnifLoad=0.001   DistType="Two way"

TABLE:  "MASS SOURCE"
   MassSource=M1   Elements=No   Masses=Yes   Loads=Yes   IsDefault=Yes   LoadPat=DEAD   Multiplier=1

TABLE:  "LOAD CASE DEFINITIONS"
   Case=MODAL   Type=LinModal   InitialCond=Zero

TABLE:  "FRAME AUTO MESH ASSIGNMENTS"
   Frame=1   AutoMesh=Yes   AtJoints=Yes   AtFrames=No

TABLE:  "PROGRAM CONTROL"
   ProgramName=SAP2000   Version=24.1.0   LicenseNum=3010*1ABCDEF   CurrUnits="KN, cm, C"

END TABLE DATA
"""

# The same building as ETABS 22 shows it. Each table is its headings, its units and its rows.
_CORNERS = [(1, 0, 0), (2, 6, 0), (3, 6, 4), (4, 0, 4)]
ETABS = {
    "Story Definitions": ["Tower|Name|Height", "||m", "T1|Roof|3"],
    "Tower and Base Story Definitions": ["Tower|BSName|BSElev", "||m", "T1|Base|0"],
    "Point Object Connectivity": [
        "UniqueName|Story|PointBay|X|Y|Z",
        "|||m|m|m",
        *(f"{n}|Base|{n}|{x}|{y}|0" for n, x, y in _CORNERS),
        *(f"{n + 4}|Roof|{n}|{x}|{y}|3" for n, x, y in _CORNERS),
    ],
    "Column Object Connectivity": [
        "Unique Name|Story|ColumnBay|UniquePtI|UniquePtJ",
        "",
        *(f"{n}|Roof|C{n}|{n}|{n + 4}" for n in range(1, 5)),
    ],
    "Floor Object Connectivity": [
        "Unique Name|Story|FloorBay|UniquePt1|UniquePt2|UniquePt3|UniquePt4",
        "",
        "1|Roof|F1|5|6|7|8",
    ],
    "Joint Assignments - Restraints": [
        "Story|Label|UniqueName|UX|UY|UZ|RX|RY|RZ",
        "",
        *(f"Base|{n}|{n}" + "|Yes" * 6 for n in range(1, 5)),
    ],
    "Frame Assignments - Section Properties": [
        "Story|Label|UniqueName|Section Property",
        "",
        *(f"Roof|C{n}|{n}|P" for n in range(1, 5)),
    ],
    "Frame Section Property Definitions - Summary": [
        "Name|Material|Shape|Area|J|I33|I22|As2|As3",
        "|||cm²|cm⁴|cm⁴|cm⁴|cm²|cm²",
        "P|C30|Concrete Rectangular|1200|194000|160000|90000|0|0",
    ],
    "Material Properties - Basic Mechanical Properties": [
        "Material|UnitWeight|UnitMass|E1|U12",
        "|kN/m³|kg/m³|MPa|",
        "C30|0|0|30000|0.2",
    ],
    "Area Assignments - Section Properties": ["Story|Label|UniqueName|Section Property", "", "Roof|F1|1|L"],
    "Slab Property Definitions": [
        "Name|Modeling Type|Property Type|Material|Slab Thickness",
        "||||mm",
        "L|Membrane|Slab|C30|150",
    ],
    "Area Assignments - Diaphragms": ["Story|Label|UniqueName|Diaphragm", "", "Roof|F1|1|D1"],
    "Load Pattern Definitions": ["Name|Type|Self Weight Multiplier", "", "G|Dead|1", "Q|Live|0"],
    "Area Load Assignments - Uniform": [
        "Story|Label|UniqueName|Load Pattern|Direction|Load",
        "|||||kN/m²",
        "Roof|F1|1|G|Gravity|9.1",
        "Roof|F1|1|Q|Gravity|3",
    ],
    "Mass Source Definition": [
        "Name|Is Default|Include Vertical Mass?|Source Self Mass?|Source Load Patterns?|Load Pattern|Multiplier",
        "",
        "M|Yes|No|No|Yes|G|1",
        "M|||||Q|0.3",
    ],
}


def sap_with(**tables):
    """The small model of SAP2000 with more rows. A title has `__` for its dash, and `_` for its spaces."""
    added = ""
    for title, rows in tables.items():
        added += f'TABLE:  "{title.replace("__", " - ").replace("_", " ")}"\n   {rows}\n\n'
    return SAP.replace("END TABLE DATA", added + "END TABLE DATA")


def as_sheets(text):
    """The tables of SAP2000's text as those of a workbook, with no units of their own."""
    sheets = {}
    for title, body in re.findall(r'TABLE:  "(.+)"\n((?:   .*\n)*)', text.replace("_\n", "")):
        rows = [dict(re.findall(r'(\w+)=("[^"]*"|\S+)', line)) for line in body.splitlines()]
        headings = list(dict.fromkeys(key for row in rows for key in row))
        cells = ["|".join(row.get(key, "").strip('"') for key in headings) for row in rows]
        sheets[title] = ["|".join(headings), "", *cells]
    return sheets


def workbook(sheets):
    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"in_memory": True, "strings_to_numbers": True}) as book:
        for title, rows in sheets.items():
            sheet = book.add_worksheet()
            for number, row in enumerate([f"TABLE:  {title}", *rows]):
                sheet.write_row(number, 0, row.split("|"))
    return output.getvalue()


def tables_in(content):
    if isinstance(content, str):
        return tables_of_text(content, WHERE)
    if isinstance(content, dict):
        content = workbook(content)
    if content.startswith(b"PK"):
        return tables_of_workbook(content, WHERE)
    return tables_of_text(decode(content, WHERE), WHERE)


def read(content):
    """The model in a text, in a file's bytes, or in sheets."""
    tables = tables_in(content)
    return (read_etabs_tables if program_of(tables) == "ETABS" else read_sap)(tables, WHERE)


def periods_s(model, count=3):
    return lowest_modes(System(mesh(model, Notes()).frame), count)[0].periods_s


def mattering(imported):
    return {(omission.what, omission.name) for omission in imported.left_out if omission.matters}
