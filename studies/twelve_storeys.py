"""RSAEE 18(2), 2021: a twelve-storey shear building, by modes, spectra and Newmark's method."""

from typing import Any

from studies.published import PRINTED_G, G, reference, table
from studies.rows import NotRun, Part, Row, Study, Tolerance, Value, single
from studies.terminal import Terminal

ERRATA = {
    "E5": "The eighth frequency is misprinted; the closed form gives 7.09 Hz.",
    "E6": "The shears are those of one of the two columns. The “moment” is that shear times 3 m, which is "
    "neither a column's end moment nor the overturning moment.",
    "E7": "The text speaks of 12 modes, I/R and Cd/R. The tables use 3 modes and neither factor.",
    "E8": "0.85 H is misprinted. The paper also says that the code limits no drift, and it does.",
    "E9": "No digitisation of El Centro that was tried gives Table 6 at 5 % damping: 115 mm would need about "
    "15 %. Its acceleration is the ground's peak in another digitisation, and its shear is said to be the "
    "mass times that, which is no base shear.",
}
BUILDING = """\
format = 1
name = "Twelve storeys"

[site]
ag = "0.15 g"
soil = "B"

[design]
code = "nbr15421:2006"
use = "II"
system = "concrete-frame-ordinary"
methods = ["{method}"]

[[storeys]]
repeat = 12
height = "3 m"
mass = "6562.5 kg"
stiffness = "4977776 N/m"
"""
THREE_MODES = '\n[spectral]\nmodes = 3\ncorrelation = "rosenblueth"\n'
HISTORY = '\n[history]\nrecords = ["{record}"]\nscale = 1\nrayleigh_modes = [1, 2]\n'
SCALE = PRINTED_G / G


def reproduce(terminal: Terminal) -> Study:
    return Study(
        "Twelve storeys",
        "*Revista Sul-Americana de Engenharia Estrutural* 18(2), 22-40 (2021).",
        "The paper's modes and spectral tables are reproduced. Its time history is not",
        [_tables(terminal), _all_modes(terminal), _history(terminal)],
        ERRATA,
    )


def _along_x(result: Any) -> Any:
    return result["actions"][0]["directions"]["x"]


def _tables(terminal: Terminal) -> Part:
    printed = table("shear_building_12_spectral")
    zones = {row["zone"]: f"{row['ag_g']} g" for row in printed}
    terminal.save("three-modes.toml", BUILDING.format(method="spectral") + THREE_MODES)
    found = terminal.run(f'abalo compare three-modes.toml --vary "site.ag={",".join(zones.values())}" --json')
    elastic = {
        zone: _along_x(variant["result"])["spectral"]["elastic"]
        for zone, variant in zip(zones, found["variants"], strict=True)
    }

    def cells(column: str, key: str, factor: float, first_level: int) -> list[Value]:
        return [
            Value(
                row[column],
                SCALE * factor * elastic[row["zone"]][key][int(row["level"]) - first_level],
                f"zone {row['zone']}, level {row['level']}",
            )
            for row in printed
            if 0 <= int(row["level"]) - first_level < 12
        ]

    rounding, shears = Tolerance(amount=0.05), "shear_in_storey_above_kn"
    base = next(row for row in printed if (row["zone"], row["level"]) == ("4", "0"))
    rows = [
        Row("Displacements, mm", cells("displacement_mm", "displacements_m", 1000, 1), rounding),
        Row("Half the storey shears, kN", cells(shears, "shears_kn", 1 / 2, 0), rounding),
        Row(
            "The same times 3 m, kN·m",
            cells("shear_times_storey_height_knm", "shears_kn", 3 / 2, 0),
            rounding,
        ),
        single(
            "Base shear in zone 4, kN",
            base[shears],
            SCALE * elastic["4"]["base_shear_kn"],
            Tolerance(percent=0.05),
            erratum="E6",
            corrected="57.536",
        ),
    ]
    text = "Five zones, as the tables were really made: three modes, Rosenblueth's CQC and elastic values (E6, E7)."
    return Part("The spectral tables", text, terminal.typed(), rows)


def _all_modes(terminal: Terminal) -> Part:
    terminal.save("all-modes.toml", BUILDING.format(method="spectral"))
    found = _along_x(terminal.run("abalo check all-modes.toml --json"))
    modes = zip(table("shear_building_12_frequencies"), found["modes"]["frequencies_hz"], strict=True)
    frequencies = [
        Value(row["frequency_printed_hz"], hz, f"mode {row['mode']}", row["frequency_exact_hz"])
        for row, hz in modes
    ]
    spectral, close = found["spectral"], Tolerance(percent=0.02)
    rows = [
        Row("Frequencies, Hz", frequencies, Tolerance(amount=0.005), "E5", Tolerance(amount=0.0001)),
        single(
            "Design displacement of the roof, mm",
            "86.4",
            SCALE * 1000 * spectral["displacements_m"][-1],
            close,
            erratum="E7",
            corrected="72.02",
        ),
        single(
            "Design base shear, kN",
            "28.8",
            SCALE * spectral["base_shear_kn"],
            close,
            erratum="E7",
            corrected="24.11",
        ),
        single(
            "0.85 H, kN",
            "2.55",
            SCALE * spectral["minimum_base_shear_kn"],
            close,
            erratum="E8",
            corrected="23.34",
        ),
    ]
    text = "Zone 4, as the paper's text describes it: all twelve modes, and the code's factors."
    return Part("Modes and design values", text, terminal.typed(), rows)


def _history(terminal: Terminal) -> Part:
    title = "El Centro"
    text = (
        "The paper names neither its digitisation nor its Rayleigh modes. This run takes Chopra's record, with "
        "5 % in modes 1 and 2, and is held to a separate solution of that case."
    )
    # The case, Table 6, the separate solution, and where the result has it.
    peaks = [
        ("Roof displacement, mm", "115", "168.7", "displacements_m", -1, 1000),
        ("Roof velocity, m/s", "0.52", "0.722", "velocities_m_s", -1, 1),
        ("Roof acceleration, m/s²", "3.42", "3.875", "accelerations_m_s2", -1, 1),
        ("Base shear, kN", "172.8", "108.8", "shears_kn", 0, 1),
    ]
    path = reference("records/elcentro_1940_ns_chopra.csv")
    if path is None:
        return Part(title, text, [], [NotRun(case) for case, *_ in peaks])
    terminal.fetch(path)
    terminal.save("el-centro.toml", BUILDING.format(method="history") + HISTORY.format(record=path.name))
    found = _along_x(terminal.run("abalo check el-centro.toml --json"))["history"]["records"][0]["elastic"]
    rows = [
        single(
            case, printed, factor * found[key][floor], Tolerance(percent=0.5), erratum="E9", corrected=right
        )
        for case, printed, right, key, floor, factor in peaks
    ]
    return Part(title, text, terminal.typed(), rows)
