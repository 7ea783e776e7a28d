"""Small models in ETABS's text, written for the tests."""

import re

from abalo.core.notes import Where
from abalo.subjects.imported.etabs_text import read_etabs_text

# Each {number:unit} is in kN and m, and `written` converts it. The unit is the powers of force and of length.
_START = """\
$ File C:\\Users\\ana\\Secret\\shed.e2k saved 1/2/2020 10:00:00

$ PROGRAM INFORMATION
  PROGRAM  "ETABS"  VERSION "VERSION_NUMBER"

$ CONTROLS
  UNITS  UNIT_NAMES

$ STORIES - IN SEQUENCE FROM TOP
  STORY "Roof"  HEIGHT {3:0,1}
  STORY "Térreo"  HEIGHT {3.5:0,1}  SIMILARTO "Roof"
  STORY "Base"  ELEV {-0.5:0,1}

$ DIAPHRAGM NAMES
  DIAPHRAGM "D1"    TYPE RIGID

"""
_OBJECTS = """\
$ POINT COORDINATES
  POINT "1"  0 0
  POINT "2"  {6:0,1} 0
  POINT "3"  {6:0,1} {4:0,1}
  POINT "4"  0 {4:0,1}

$ LINE CONNECTIVITIES
  LINE  "C1"  COLUMN  "1"  "1"  1
  LINE  "C2"  COLUMN  "2"  "2"  1
  LINE  "C3"  COLUMN  "3"  "3"  2
  LINE  "C4"  COLUMN  "4"  "4"  2
  LINE  "B1"  BEAM  "1"  "2"  0

$ AREA CONNECTIVITIES
  AREA "F1"  FLOOR  4  "1"  "4"  "3"  "2"  0  0  0  0
  AREA "W1"  PANEL  4  "1"  "2"  "2"  "1"  1  1  0  0

$ POINT ASSIGNS
  POINTASSIGN  "1"  "Base"  RESTRAINT "UX UY UZ RX RY RZ"
  POINTASSIGN  "2"  "Base"  RESTRAINT "UX UY UZ"
  POINTASSIGN  "3"  "Base"  RESTRAINT "UX UY UZ RX RY RZ"
  POINTASSIGN  "4"  "Base"  RESTRAINT "UX UY UZ RX RY RZ"

$ LINE ASSIGNS
  LINEASSIGN  "C1"  "Térreo"  SECTION "R"  ANG 90
  LINEASSIGN  "C2"  "Térreo"  SECTION "R"
  LINEASSIGN  "C1"  "Roof"  SECTION "R"
  LINEASSIGN  "C2"  "Roof"  SECTION "R"
  LINEASSIGN  "C3"  "Roof"  SECTION "R"
  LINEASSIGN  "C4"  "Roof"  SECTION "R"
  LINEASSIGN  "B1"  "Roof"  SECTION "R"  RELEASE "TI M3J"CARDINALPT 8  RIGIDZONE {0.5:0,0}

$ AREA ASSIGNS
  AREAASSIGN  "F1"  "Roof"  SECTION "S"  DIAPH  "D1"
  AREAASSIGN  "W1"  "Térreo"  SECTION "S"  PIER  "P1"

"""
_LOADS = """\
  LINELOAD  "B1"  "Roof"  TYPE "UNIFF"  DIR "GRAV"  LC "G"  FVAL {7.5:1,-1}
  AREALOAD  "F1"  "Roof"  TYPE "UNIFF"  DIR "GRAV"  LC "Q"  FVAL {2:1,-2}

"""
_END = """\
$ LOAD COMBINATIONS

$ LOG
  STARTCOMMENTS
ETABS licence 3010-1ABCDEF File saved as C:\\Users\\ana\\Secret\\shed.EDB
  ENDCOMMENTS

  END
$ END OF MODEL FILE
"""
_NEW = f"""{_START}\
$ MATERIAL PROPERTIES
  MATERIAL  "C30"  TYPE "Concrete"  WEIGHTPERVOLUME {{25:1,-3}}
  MATERIAL  "C30"  SYMTYPE "Isotropic"  E {{3e7:1,-2}}  U {{0.2:0,0}}
  FRAMESECTION  "R"  MATERIAL "C30"  SHAPE "Concrete Rectangular"  D {{0.5:0,1}} B {{0.3:0,1}}
  FRAMESECTION  "R"  I3MOD {{0.35:0,0}}
  SHELLPROP  "S"  PROPTYPE  "Slab"  MATERIAL "C30"  MODELINGTYPE "ShellThin"  SLABTHICKNESS {{0.12:0,1}}

{_OBJECTS}\
$ LOAD PATTERNS
  LOADPATTERN "G"  TYPE  "Dead"  SELFWEIGHT  1
  LOADPATTERN "Q"  TYPE  "Live"  SELFWEIGHT  0
  LOADPATTERN "ex"  TYPE  "Seismic"  SELFWEIGHT  0

$ FRAME OBJECT LOADS
{_LOADS}\
$ ANALYSIS OPTIONS
  PDELTA  METHOD "ITERATIVE"
  PDELTA  LOAD "G"  FACTOR {{1.2:0,0}}

$ MASS SOURCE
  MASSSOURCE  "M"  INCLUDEELEMENTS "No"  INCLUDELOADS "Yes"  LUMPATSTORIES "Yes"  ISDEFAULT "Yes"
  MASSSOURCELOAD  "M"  "G"  1
  MASSSOURCELOAD  "M"  "Q"  {{0.3:0,0}}

$ LOAD CASES
  LOADCASE "Modes"  TYPE  "Modal - Eigen"  INITCOND  "PRESET"

{_END}"""
_OLD = f"""{_START}\
$ MATERIAL PROPERTIES
  MATERIAL  "C30"  M {{2.5:1,-4}}  W {{25:1,-3}}  TYPE "ISOTROPIC"  E {{3e7:1,-2}}  U {{0.2:0,0}}
  MATERIAL  "C30"  DESIGNTYPE "CONCRETE"
  FRAMESECTION  "R"  MATERIAL "C30"  SHAPE "Rectangular"  D {{0.5:0,1}} B {{0.3:0,1}}
  FRAMESECTION  "R"  I3MOD {{0.35:0,0}}
  SHELLPROP  "S"  MATERIAL "C30"  PROPTYPE "SLAB"  TYPE "SHELL"  TM {{0.12:0,1}}  TB {{0.12:0,1}}

{_OBJECTS}\
$ STATIC LOADS
  LOADCASE "G"  TYPE  "DEAD"  SELFWEIGHT  1
  LOADCASE "Q"  TYPE  "LIVE"  SELFWEIGHT  0
  LOADCASE "ex"  TYPE  "QUAKE"  SELFWEIGHT  0

$ LINE OBJECT LOADS
{_LOADS}\
$ ANALYSIS OPTIONS
  PDELTA  METHOD "ITERATIVE"  MAXITER 10
  PDELTA  LOAD "G"  FACTOR {{1.2:0,0}}
  MASSOPTIONS  GRAVITY {{9.80665:0,1}}  SOURCE "LOADS"  LATERALONLY "YES"  STORYLEVELONLY "YES"
  MASSOPTIONS  LOAD "G"  FACTOR 1
  MASSOPTIONS  LOAD "Q"  FACTOR {{0.3:0,0}}

{_END}"""
FORCES_KN = {"KN": 1, "N": 0.001, "KGF": 0.00980665, "TONF": 9.80665, "TON": 9.80665, "KIP": 4.4482216152605}
LENGTHS_M = {"M": 1, "CM": 0.01, "MM": 0.001, "IN": 0.0254, "FT": 0.3048}


def written(*more, version="19.1.0", force="KN", length="M", mark="."):
    """Return a two-storey model. The lines of `more` come last, so they add to what is there or replace it."""

    def converted(match):
        value = float(match[1]) / FORCES_KN[force] ** int(match[2]) / LENGTHS_M[length] ** int(match[3])
        return f"{value:.12G}".replace(".", mark)

    text = _OLD if version.startswith("9") else _NEW
    text = text.replace(
        "$ LOAD COMBINATIONS\n", "$ LOAD COMBINATIONS\n" + "".join(f"  {line}\n" for line in more)
    )
    text = text.replace("VERSION_NUMBER", version).replace("UNIT_NAMES", f'"{force}"  "{length}"')
    return re.sub(r"\{(.+?):(.+?),(.+?)\}", converted, text)


def read(text):
    return read_etabs_text(text, Where("shed.e2k"))


# One of everything that has a unit or a rule of its own, for the tests of units and of damaged files.
EXTRAS = (
    'MATERIAL "S" TYPE "Steel" WEIGHTPERVOLUME {77:1,-3} E {2e8:1,-2} U {0.3:0,0}',
    'FRAMESECTION "T" MATERIAL "S" SHAPE "Filled Steel Tube" D {0.3:0,1} B {0.2:0,1} TF {0.01:0,1} TW {0.01:0,1}'
    ' FILLMATERIAL "C30"',
    'FRAMESECTION "G" MATERIAL "S" SHAPE "General" AREA {0.01:0,2} I33 {2e-4:0,4} I22 {1e-4:0,4}'
    " TORSION {1e-6:0,4} AS2 {0.004:0,2}",
    'LINEASSIGN "C3" "Roof" SECTION "T" SPRINGPROP "L" MASS {0.2:1,-2}',
    'LINEASSIGN "C4" "Roof" SECTION "G" LENGTHOFFI {0.1:0,1} TRANSFORMSTIFF "Yes" OFFSETXI {0.05:0,1}',
    'SHELLPROP "W" PROPTYPE "Slab" MATERIAL "C30" MODELINGTYPE "ShellThin" SLABTYPE "Waffle" OVERALLDEPTH {0.3:0,1}'
    " SLABTHICKNESS {0.05:0,1} SLABRIBWIDTHTOP {0.12:0,1} SLABRIBWIDTHBOTTOM {0.08:0,1}"
    " SLABRIBSPACING1 {0.5:0,1} SLABRIBSPACING2 {1:0,1}",
    'AREAASSIGN "F1" "Térreo" SECTION "W" SPRINGPROP "A" MASS {0.1:1,-3}',
    'POINTSPRING "P" UX {100:1,-1} RZ {50:1,1}',
    'LINESPRING "L" U2 {600:1,-2}',
    'AREASPRING "A" U3 {2000:1,-3}',
    'POINTASSIGN "2" "Base" SPRINGPROP "P"',
    'POINTASSIGN "3" "Roof" MASSUXUY {2:1,-1} MASSRZ {5:1,1}',
    'POINTLOAD "3" "Roof" TYPE "FORCE" LC "G" FZ {-10:1,0} MX {4:1,1}',
    'LINELOAD "B1" "Roof" TYPE "POINTF" DIR "3" LC "G" FVAL {9:1,0} RDIST {0.25:0,0}',
    'LINELOAD "B1" "Roof" TYPE "TRAPF" DIR "GRAV" LC "G" FSTART 0 FEND {3:1,-1} RDSTART 0 RDEND {0.5:0,0}',
    'SHELLUNIFORMLOADSET "Set" LOADPAT "G" VALUE {1.5:1,-2}',
    'AREALOAD "F1" "Térreo" TYPE "UNIFLOADSET" "Set"',
)
