"""A small building in SAF: two storeys of one bay, 6 m by 4 m, with columns of 30 × 50 cm and beams of 20 × 60 cm."""

import io

import xlsxwriter

PLAN = {"A": (0, 0), "B": (6, 0), "C": (6, 4), "D": (0, 4)}
NODES = {f"{name}{floor}": (x, y, 3 * floor) for floor in range(3) for name, (x, y) in PLAN.items()}
COLUMNS = [(f"{name}{floor}", f"{name}{floor + 1}") for floor in range(2) for name in PLAN]
BEAMS = [(f"{i}{floor}", f"{j}{floor}") for floor in (1, 2) for i, j in ("AB", "BC", "CD", "DA")]
FREEDOMS = ("ux", "uy", "uz", "fix", "fiy", "fiz")
RIGID = dict.fromkeys(FREEDOMS, "Rigid")


def coordinates(xyz):
    return {f"Coordinate {axis}": value for axis, value in zip("XYZ", xyz, strict=True)}


def member(i, j, section, z):
    return {"Name": i + j, "Cross section": section, "Nodes": f"{i}; {j}", "Segments": "Line"} | {
        "LCS": "z by vector",
        **coordinates(z),
    }


def parametric(name, shape, parameters):
    return {"Name": name, "Material": "C30", "Cross-section type": "Parametric"} | {
        "Shape": shape,
        "Parameters": parameters,
    }


def building():
    """The sheets, each as a list of rows by heading. No heading states a unit."""
    concrete = {"Name": "C30", "Type": "Concrete", "Unit mass": 2500, "E modulus": 30000}
    return {
        "Model": {"SAF Version": "2.1.0", "System of units": "Metric"},
        "StructuralMaterial": [concrete | {"Poisson coefficient": 0.2}],
        "StructuralCrossSection": [
            parametric("column", "Rectangle", "500; 300"),
            parametric("beam", "Rectangle", "600; 200"),
        ],
        "StructuralPointConnection": [{"Name": name, **coordinates(xyz)} for name, xyz in NODES.items()],
        "StructuralCurveMember": [
            *(member(i, j, "column", (1, 0, 0)) for i, j in COLUMNS),
            *(member(i, j, "beam", (0, 0, 1)) for i, j in BEAMS),
        ],
        "StructuralPointSupport": [{"Name": name, "Node": f"{name}0", **RIGID} for name in PLAN],
        "RelConnectsStructuralMember": [
            {"Name": "H", "Member": "A2B2", "Position": "End", **RIGID, "fiy": "Free"}
        ],
        "StructuralStorey": [{"Name": "Ground", "Height level": 0}, {"Name": "First", "Height level": 3.1}],
        "StructuralLoadCase": [
            {"Name": "Own", "Action type": "Permanent", "Load type": "Self weight"},
            {"Name": "Dead", "Action type": "Permanent", "Load type": "Others"},
            {"Name": "Live", "Action type": "Variable"},
        ],
        "StructuralCurveAction": [
            {"Member": i + j, "Direction": "Z", "Value 1": value, "Load case": case}
            for i, j in BEAMS
            for case, value in (("Dead", -20), ("Live", -5))
        ],
    }


def workbook(sheets):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        for name, rows in sheets.items():
            if isinstance(rows, dict):
                lines = rows.items()
            else:
                headings = list(dict.fromkeys(heading for row in rows for heading in row))
                lines = [headings, *([row.get(heading) for heading in headings] for row in rows)]
            sheet = book.add_worksheet(name[:31])
            for number, line in enumerate(lines):
                sheet.write_row(number, 0, line)
    return content.getvalue()
