"""Tables of results as ETABS exports them, made from Abalo's own 3D analysis of a building."""

import io

import numpy as np
import openpyxl

from abalo.core.units import G
from abalo.design.twisting import along
from abalo.structures.spectral import combine, correlations, modal_peaks


def _torques_knm(result, axis, forces_kn):
    return 0.05 * forces_kn * result.structure.directions[axis].widths_m


def static_cases(result, factor=1.0):
    """The equivalent forces times a factor, with a step for each side of the eccentricity.

    Each case is its name, type, step, and its results along x and along y.
    """
    structure = result.structure
    cases = []
    for axis, (name, direction) in enumerate(result.actions[0].directions.items()):
        forces_kn = factor * direction.equivalent_forces.forces_kn
        pushed = structure.floors.pushed(axis, forces_kn)
        twisted = structure.floors.twisted(axis, _torques_knm(result, axis, forces_kn))
        for step, sign in ((1, 1), (2, -1)):
            results = [along(structure, seen, pushed + sign * twisted) for seen in (0, 1)]
            cases.append((f"E{name.upper()}", "LinStatic", step, results))
    return cases


def spectral_cases(result, sa_g, suffix=""):
    """The CQC of the modes under the spectrum `sa_g(periods)`, plus the static accidental torque."""
    structure = result.structure
    floors = structure.floors
    cases = []
    for axis, name in enumerate("XY"):
        modes = floors.modes[axis]
        rho = correlations(modes.omega, 0.05, "der-kiureghian")
        results = []
        for seen in (0, 1):
            peaks = modal_peaks(floors.linear(seen, axis), modes, sa_g(modes.periods_s))
            results.append({key: combine(values, "cqc", rho) for key, values in peaks.items()})
        forces_kn = -np.diff(results[axis]["shears_kn"], append=0)
        twisted = along(structure, axis, floors.twisted(axis, _torques_knm(result, axis, forces_kn)))
        edges_m = results[axis]["edge_drifts_m"]
        worse_m = (edges_m + np.abs(twisted["edge_drifts_m"])).max(axis=1)
        results[axis]["edge_drifts_m"] = np.column_stack([worse_m, edges_m.sum(axis=1) - worse_m])
        cases.append((f"S{name}{suffix}", "LinRespSpec", "Max", results))
    return cases


def etabs_tables(result, cases, version=22):
    """The rows of each table by its title: headings, units, and then the storeys from the top."""
    storeys = result.storeys
    spatial = result.actions[0].spatial
    names = [f"Story{number}" for number in range(1, len(storeys.heights_m) + 1)]
    from_top = list(enumerate(names))[::-1]
    is_old = version < 18
    case_headings = (
        ["Load Case/Combo"] if is_old else ["Output Case", "Case Type", "Step Type", "Step Number"]
    )
    blanks = [""] * len(case_headings)

    def case_cells(name, kind, step):
        if is_old:
            return [f"{name} {step}".strip()]
        return [name, kind, "Step By Step", step] if isinstance(step, int) else [name, kind, step, ""]

    listed = [["Name", "Height", "Elevation"], ["", "mm", "mm"]]
    masses = [["Story", "UX", "UY", "UZ"], ["", "kg", "kg", "kg"]]
    centres = [
        ["Story", "Diaphragm", "Mass X", "Mass Y", "XCM", "YCM", "XCR", "YCR"],
        ["", "", "kg", "kg", *"mmmm"],
    ]
    forces = [["Story", *case_headings, "Location", "P", "VX", "VY"], ["", *blanks, "", "tonf", "kN", "kN"]]
    edges = [["Story", *case_headings, "Direction", "Max Drift", "Avg Drift"], ["", *blanks, "", "mm", "mm"]]
    drifts = [["Story", *case_headings, "Direction", "Drift"], ["", *blanks, "", ""]]
    for index, name in from_top:
        height_m = storeys.heights_m[index]
        mass_kg = 1000 * storeys.weights_kn[index] / G
        listed.append([name, 1000 * height_m, 1000 * storeys.levels_m[index]])
        masses.append([name, mass_kg, mass_kg, 0])
        centres.append(
            [name, "D1", mass_kg, mass_kg, *spatial.mass_centres_m[index], *spatial.rigidity_centres_m[index]]
        )
        for case, loads_kn in (("Dead", storeys.permanent_kn), ("Live", storeys.live_kn)):
            for location, columns_tf in (("Top", -1), ("Bottom", 1)):
                carried_tf = loads_kn[index:].sum() / G + columns_tf * (case == "Dead")
                forces.append([name, *case_cells(case, "LinStatic", ""), location, carried_tf, 0, 0])
        for case, kind, step, results in cases:
            cells = case_cells(case, kind, step)
            sign = -1 if kind == "LinStatic" else 1
            for location in ("Top", "Bottom"):
                forces.append(
                    [name, *cells, location, 0, *(sign * seen["shears_kn"][index] for seen in results)]
                )
            for axis, seen in zip("XY", results, strict=True):
                ends_m = seen["edge_drifts_m"][index]
                edges.append([name, *cells, axis, 1000 * np.abs(ends_m).max(), 1000 * abs(ends_m.mean())])
                drifts.append([name, *cells, axis, np.abs(ends_m).max() / height_m])
    masses.append(["Base", 5000, 5000, 0])
    if is_old:
        listed.append(["Base", 0, 0])
    else:
        listed = [row[:2] for row in listed]
    modes = [["Case", "Mode", "Period", "UX", "UY", "RZ"], ["", "", "sec", "", "", ""]]
    for number, (period_s, ratios) in enumerate(zip(spatial.periods_s, spatial.mass_ratios, strict=True), 1):
        modes.append(["Modal", number, period_s, *ratios])
    return {
        "Story Data" if is_old else "Story Definitions": listed,
        "Mass Summary by Story": masses,
        "Centers Of Mass And Rigidity": centres,
        "Modal Participating Mass Ratios": modes,
        "Story Forces": forces,
        "Story Max/Avg Drifts" if is_old else "Story Max Over Avg Drifts": edges,
        "Story Drifts": drifts,
    }


def as_workbook(tables):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for number, (title, rows) in enumerate(tables.items()):
        sheet = book.create_sheet(f"Sheet {number}")
        for row in [[f"TABLE:  {title}"], *rows]:
            sheet.append(row)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def as_pasted(tables):
    lines = []
    for title, rows in tables.items():
        lines += [f"TABLE:  {title}", *("\t".join(map(str, row)) for row in rows), ""]
    return "\n".join(lines)
