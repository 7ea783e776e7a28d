"""Models in IFC's analysis view. Expected values are closed forms, and the counts of a file that ETABS wrote."""

import json
import math
import random
from copy import deepcopy

import pytest
from fuzzing import fuzz, outcome
from support import TF, refused, save

from abalo.core.notes import Notes, Where
from abalo.structures.drawn.meshing import mesh
from abalo.structures.frame.eigen import lowest_modes
from abalo.structures.frame.system import System
from abalo.subjects.imported.ifc import entities, is_ifc, loading, read_ifc

pytest.importorskip("ifcopenshell")

# A weightless post 3 m high, of 20 × 40 cm with its depth along x, under a weight of 100 kN. Units are kN and mm.
POST = """\
ISO-10303-21;
HEADER;
FILE_DESCRIPTION(('ViewDefinition[StructuralAnalysisView]'),'2;1');
FILE_NAME('post.ifc','2024-01-01T00:00:00',(''),(''),'','','');
FILE_SCHEMA(('IFC4'));
ENDSEC;
DATA;
#1=IFCPROJECT('0',$,'Post #99',$,$,$,$,$,#2);
#2=IFCUNITASSIGNMENT((#3,#4,#5));
#3=IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.);
#4=IFCSIUNIT(*,.FORCEUNIT.,.KILO.,.NEWTON.);
#5=IFCSIUNIT(*,.PRESSUREUNIT.,.MEGA.,.PASCAL.);
#10=IFCCARTESIANPOINT((0.,0.,0.));
#11=IFCCARTESIANPOINT((0.,0.,3000.));
#12=IFCVERTEXPOINT(#10);
#13=IFCVERTEXPOINT(#11);
#14=IFCTOPOLOGYREPRESENTATION($,$,'Vertex',(#12));
#15=IFCTOPOLOGYREPRESENTATION($,$,'Vertex',(#13));
#16=IFCPRODUCTDEFINITIONSHAPE($,$,(#14));
#17=IFCPRODUCTDEFINITIONSHAPE($,$,(#15));
#18=IFCBOUNDARYNODECONDITION($,IFCBOOLEAN(.T.),IFCBOOLEAN(.T.),IFCBOOLEAN(.T.),\
IFCBOOLEAN(.T.),IFCBOOLEAN(.T.),IFCBOOLEAN(.T.));
#19=IFCSTRUCTURALPOINTCONNECTION('1',$,'foot',$,$,$,#16,#18,$);
#20=IFCSTRUCTURALPOINTCONNECTION('2',$,'head',$,$,$,#17,$,$);
#21=IFCEDGE(#12,#13);
#22=IFCTOPOLOGYREPRESENTATION($,$,'Edge',(#21));
#23=IFCPRODUCTDEFINITIONSHAPE($,$,(#22));
#24=IFCDIRECTION((1.,0.,0.));
#25=IFCSTRUCTURALCURVEMEMBER('3',$,'post',$,$,$,#23,.RIGID_JOINED_MEMBER.,#24);
#26=IFCRELCONNECTSSTRUCTURALMEMBER('4',$,$,$,#25,#19,$,$,$,$);
#27=IFCRELCONNECTSSTRUCTURALMEMBER('5',$,$,$,#25,#20,$,$,$,$);
#30=IFCMATERIAL('C30',$,'Concrete');
#31=IFCPROPERTYSINGLEVALUE('YoungModulus',$,IFCMODULUSOFELASTICITYMEASURE(30000.),$);
#32=IFCPROPERTYSINGLEVALUE('PoissonRatio',$,IFCRATIOMEASURE(0.2),$);
#33=IFCPROPERTYSINGLEVALUE('MassDensity',$,IFCMASSDENSITYMEASURE(0.),$);
#34=IFCMATERIALPROPERTIES('Pset',$,(#31,#32,#33),#30);
#35=IFCRECTANGLEPROFILEDEF(.AREA.,'R',$,200.,400.);
#36=IFCMATERIALPROFILE($,$,#30,#35,$,$);
#37=IFCMATERIALPROFILESET($,$,(#36),$);
#38=IFCMATERIALPROFILESETUSAGE(#37,10,$);
#39=IFCRELASSOCIATESMATERIAL('6',$,$,$,(#25),#38);
#40=IFCSTRUCTURALLOADCASE('7',$,'Dead',$,$,.LOAD_CASE.,.PERMANENT_G.,.DEAD_LOAD_G.,$,$,(0.,0.,-1.));
#41=IFCSTRUCTURALLOADSINGLEFORCE($,$,$,-100.,$,$,$);
#42=IFCSTRUCTURALPOINTACTION('8',$,$,$,$,$,$,#41,.GLOBAL_COORDS.,$);
#43=IFCRELCONNECTSSTRUCTURALACTIVITY('9',$,$,$,#20,#42);
#44=IFCRELASSIGNSTOGROUP('10',$,$,$,(#42),$,#40);
ENDSEC;
END-ISO-10303-21;
"""
# A wall of 4 × 3 m and 15 cm beside the post, with a window, a support along its foot and a load on its face.
WALL = """\
#50=IFCCARTESIANPOINT((4000.,0.,0.));
#51=IFCCARTESIANPOINT((4000.,0.,3000.));
#52=IFCPOLYLOOP((#10,#50,#51,#11));
#53=IFCCARTESIANPOINT((1000.,0.,1000.));
#54=IFCCARTESIANPOINT((2000.,0.,1000.));
#55=IFCCARTESIANPOINT((2000.,0.,2000.));
#56=IFCPOLYLOOP((#53,#54,#55));
#57=IFCFACEBOUND(#56,.T.);
#58=IFCFACEBOUND(#52,.T.);
#59=IFCFACE((#57,#58));
#60=IFCTOPOLOGYREPRESENTATION($,$,'Face',(#59));
#61=IFCPRODUCTDEFINITIONSHAPE($,$,(#60));
#62=IFCSTRUCTURALSURFACEMEMBER('11',$,'wall',$,$,$,#61,.SHELL.,150.);
#63=IFCRELASSOCIATESMATERIAL('12',$,$,$,(#62),#30);
#64=IFCVERTEXPOINT(#50);
#65=IFCEDGE(#12,#64);
#66=IFCTOPOLOGYREPRESENTATION($,$,'Edge',(#65));
#67=IFCPRODUCTDEFINITIONSHAPE($,$,(#66));
#68=IFCDIRECTION((0.,0.,1.));
#69=IFCBOUNDARYEDGECONDITION($,IFCBOOLEAN(.T.),IFCBOOLEAN(.T.),IFCMODULUSOFLINEARSUBGRADEREACTIONMEASURE(0.01),$,$,$);
#70=IFCSTRUCTURALCURVECONNECTION('13',$,'strip',$,$,$,#67,#69,#68);
#71=IFCSTRUCTURALLOADPLANARFORCE($,$,$,-2.E-6);
#72=IFCSTRUCTURALPLANARACTION('14',$,$,$,$,$,$,#71,.GLOBAL_COORDS.,$,.TRUE_LENGTH.,.CONST.);
#73=IFCRELCONNECTSSTRUCTURALACTIVITY('15',$,$,$,#62,#72);
#74=IFCSTRUCTURALLOADLINEARFORCE($,$,$,0.001,$,$,$);
#75=IFCSTRUCTURALLOADLINEARFORCE($,$,$,0.004,$,$,$);
#76=IFCSTRUCTURALLOADCONFIGURATION($,(#74,#75),((750.),(3000.)));
#77=IFCSTRUCTURALCURVEACTION('16',$,$,$,$,$,$,#76,.LOCAL_COORDS.,$,$,.LINEAR.);
#78=IFCRELCONNECTSSTRUCTURALACTIVITY('17',$,$,$,#25,#77);
#79=IFCRELASSIGNSTOGROUP('18',$,$,$,(#72,#77),$,#40);
"""


def changed(*pairs, added=""):
    text = POST.replace("ENDSEC;\nEND-", added + "ENDSEC;\nEND-")
    for old, new in pairs:
        assert old in text
        text = text.replace(old, new)
    return text


def read(text):
    return read_ifc(text.encode(), Where("post.ifc"))


def mattering(imported):
    return {omission.what for omission in imported.left_out if omission.matters}


def parsed(text, where=None):
    return json.loads(json.dumps(loading.load(text)))


@pytest.fixture
def in_this_process(monkeypatch):
    """Sound files need no process of their own, which takes a second to start."""
    monkeypatch.setattr(entities, "_apart", parsed)


def periods_s(imported, count):
    return lowest_modes(System(mesh(imported.model, Notes()).frame), count)[0].periods_s[:count]


def sway_s(width_m, depth_m, flexible_m=3.0):
    """The period of the weight on a Timoshenko cantilever, whose top may be rigid."""
    bending = (3**3 - (3 - flexible_m) ** 3) / (3 * 30e6 * width_m * depth_m**3 / 12)
    shear = flexible_m / (12.5e6 * 5 / 6 * width_m * depth_m)
    return 2 * math.pi * math.sqrt(100 / TF * (bending + shear))


def test_a_post_sways_as_the_closed_form_says():
    imported = read(POST)
    assert is_ifc(POST.encode())
    assert not is_ifc(b"$ PROGRAM INFORMATION")
    assert (imported.program, imported.units) == ("IFC4", "kN, mm")
    assert imported.model.lines["post"].vecxz == (1, 0, 0)
    assert imported.model.line_sections["R"].depth_m == 0.4
    assert periods_s(imported, 2) == pytest.approx([sway_s(0.4, 0.2), sway_s(0.2, 0.4)])
    assert not any(omission.matters for omission in imported.left_out)


def test_an_eccentric_connection_is_a_rigid_end(in_this_process):
    short = "#50=IFCCARTESIANPOINT((0.,0.,2000.));\n#51=IFCVERTEXPOINT(#50);\n"
    imported = read(changed(("IFCEDGE(#12,#13)", "IFCEDGE(#12,#51)"), added=short))
    assert periods_s(imported, 1) == pytest.approx([sway_s(0.4, 0.2, flexible_m=2)])


def test_releases_springs_cardinal_points_and_placements(in_this_process):
    added = """\
#50=IFCBOUNDARYNODECONDITION($,IFCBOOLEAN(.T.),IFCBOOLEAN(.T.),IFCBOOLEAN(.T.),IFCBOOLEAN(.T.),IFCBOOLEAN(.F.),\
IFCBOOLEAN(.T.));
#51=IFCBOUNDARYNODECONDITION($,IFCLINEARSTIFFNESSMEASURE(2.),$,$,$,$,$);
#52=IFCDIRECTION((0.,1.,0.));
#53=IFCAXIS2PLACEMENT3D(#10,$,#52);
#54=IFCLOCALPLACEMENT($,#53);
"""
    model = read(
        changed(
            ("#25,#20,$", "#25,#20,#50"),
            ("#17,$,$", "#17,#51,#53"),
            ("#37,10", "#37,8"),
            ("'post',$,$,$", "'post',$,$,#54"),
            added=added,
        )
    ).model
    assert model.lines["post"].releases == (10,)
    assert model.joints["head"].springs == pytest.approx((0, 2000, 0, 0, 0, 0))
    assert model.lines["post"].vecxz == pytest.approx((0, 1, 0))
    assert model.lines["post"].offsets_m[0] == pytest.approx((0, -0.2, 0))


def test_a_wall_with_its_opening_its_support_and_loads(in_this_process):
    model = read(changed(added=WALL)).model
    assert [(area.kind, len(area.corners)) for area in model.areas.values()] == [("wall", 4), ("opening", 3)]
    assert sum(joint.springs[2] for joint in model.joints.values()) == pytest.approx(4 * 10_000)
    (on_area,) = model.patterns["Dead"].on_areas
    assert on_area.load == pytest.approx((0, 0, -2))
    (on_line,) = model.patterns["Dead"].on_lines
    assert (*on_line.first, *on_line.last, on_line.start, on_line.end) == pytest.approx(
        (1, 0, 0, 4, 0, 0, 0.25, 1)
    )


def test_ifc2x3_is_read_but_for_the_turn_of_its_members(in_this_process):
    lines = [line for line in POST.splitlines() if not line.startswith(("#3", "#18", "#4")) or line[2] == "="]
    older = """\
#18=IFCBOUNDARYNODECONDITION($,-1.,-1.,-1.,-1.,-1.,-1.);
#30=IFCMATERIAL('C30');
#31=IFCMECHANICALMATERIALPROPERTIES(#30,$,30000.,$,0.2,$);
#32=IFCGENERALMATERIALPROPERTIES(#30,$,$,2.5E-6);
#33=IFCRELASSOCIATESMATERIAL('6',$,$,$,(#25),#30);
#35=IFCRECTANGLEPROFILEDEF(.AREA.,'R',$,200.,400.);
#36=IFCGENERALPROFILEPROPERTIES($,#35,$,$,$,$,$);
#37=IFCRELASSOCIATESPROFILEPROPERTIES('7',$,$,$,(#25),#36,$,$);"""
    text = "\n".join([*lines[:-2], older, *lines[-2:]]).replace("IFC4", "IFC2X3").replace(".,#24)", ".)")
    imported = read(text)
    assert imported.model.joints["foot"].fixed == (0, 1, 2, 3, 4, 5)
    assert imported.model.line_sections["R"].material.density_t_m3 == pytest.approx(2.5)
    assert mattering(imported) == {"ifc-no-axis", "no-permanent-loads"}


@pytest.mark.parametrize(
    ("old", "new", "what"),
    [
        ("RIGID_JOINED_MEMBER", "CABLE", "one-way-member"),
        (".PERMANENT_G.,.DEAD_LOAD_G.", ".NOTDEFINED.,.NOTDEFINED.", "ifc-case-without-kind"),
        ("(#42),$,#40", "(#25),$,#40", "ifc-load-without-case"),
        ("(30000.)", "(3.E7)", "material-implausible"),
        ("#37,10", "#37,1", "alignment-unknown"),
    ],
)
def test_what_is_not_honoured_matters(in_this_process, old, new, what):
    assert what in mattering(read(changed((old, new))))


@pytest.mark.parametrize(
    ("old", "new", "code", "fragment"),
    [
        ("END-ISO-10303-21;", "", "ifc-damaged", "cut short"),
        ("(#42),$", "(#42,#77),$", "ifc-damaged", "row 45"),
        ("IFCSTRUCTURALCURVEMEMBER", "IFCCOLUMN", "ifc-not-analysis", "structural analysis view"),
        ("(#3,#4,#5)", "(#4,#5)", "ifc-no-units", "length"),
        ("(#25),#38", "(#19),#38", "ifc-no-section", "row 28"),
        ("(#31,#32,#33)", "(#32,#33)", "material-without-properties", "C30"),
        ("200.,400.", "200.,$", "ifc-bad-attribute", "YDim"),
    ],
)
def test_refusals(in_this_process, old, new, code, fragment):
    with refused(code, fragment):
        read(changed((old, new)))


def test_without_the_extra_the_refusal_says_how_to_install_it(monkeypatch):
    monkeypatch.setattr(entities, "find_spec", lambda name: None)
    with refused("needs-extra", "abalo[ifc]"):
        read(POST)


def test_a_parser_that_crashes_is_a_refusal(monkeypatch, tmp_path):
    monkeypatch.setattr(loading, "__file__", str(save(tmp_path, "crash.py", "import os; os._exit(139)")))
    with refused("ifc-damaged"):
        read(POST)


def test_damaged_files_are_read_or_refused(tmp_path):
    path = save(tmp_path, "post.ifc", changed(added=WALL))
    results = fuzz(lambda path: read_ifc(path.read_bytes(), Where(path.name)), path, 8)
    assert all(imported.model.joints for imported in results)


def test_any_value_in_any_attribute_is_read_or_refused(monkeypatch):
    text = changed(added=WALL)
    sound = parsed(text)
    values = [None, True, "x", 0, -1, 1e-300, 1e29, [], [0.0, 0.0, 0.0], [[]]]
    values += [{"#": int(number)} for number in sound["entities"]][::4]
    rng = random.Random(0)
    results = []
    for _ in range(500):
        damaged = deepcopy(sound)
        entity = rng.choice(list(damaged["entities"].values()))
        entity[rng.choice([name for name in entity if name != "is"])] = rng.choice(values)
        monkeypatch.setattr(entities, "_apart", lambda text, where, damaged=damaged: damaged)
        results.append(outcome(read, text))
    assert any(results) and not all(results)


def test_a_model_that_etabs_wrote(reference):
    imported = read_ifc((reference / "models" / "etabs17-analysis.ifc").read_bytes(), Where("etabs.ifc"))
    model = imported.model
    kinds = [line.kind for line in model.lines.values()]
    levels = [{model.joints[name].xyz_m[2] for name in area.corners} for area in model.areas.values()]
    assert (len(model.joints), kinds.count("column"), kinds.count("beam")) == (40, 16, 16)
    assert (len(levels), sum(len(level) == 1 for level in levels)) == (13, 7)
    assert sum(length_m > 1e-6 for line in model.lines.values() for length_m in line.end_lengths_m) == 48
    assert model.storeys == [("Story1", 3), ("Story2", 6)]
    assert set(model.mass_source.patterns) == {"Dead", "floor finishing"}
    # Its masonry is a hundred times too dense, and a thousand times too stiff.
    assert "material-implausible" in {omission.what for omission in imported.left_out}
    assert all(periods_s(imported, 3) > 0)


def test_a_physical_model_is_refused(reference):
    with refused("ifc-not-analysis", "export"):
        read_ifc((reference / "models" / "revit2021-physical.ifc").read_bytes(), Where("revit.ifc"))
