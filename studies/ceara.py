"""Apolonio Neto (2021): the accelerations of Ceará, a school in Aracati, and the seismicity."""

from pathlib import Path

import abalo
from studies.published import PRINTED_G, G, reference, table
from studies.rows import NotRun, Part, Row, Study, Tolerance, Value, rounded, single
from studies.terminal import Terminal

ERRATA = {
    "E1": "Table 17 states k = 1.02, but its forces follow the exponent k + 1. That overloads the roof and "
    "relieves the lower floors.",
    "E2": "The text's base shear comes from Cs rounded to 0.0833. The table's does not.",
    "E3": "Annex C has Annex A's 124 values of zone 1 against the wrong towns. Annex A agrees with its own "
    "distances, so Abalo ships it.",
    "E4": "Slips in formulas: the plateau ends at 0.4·Cv/Ca; Cs divides by R/I; CT = 0.0466 is for concrete "
    "frames; class E lies under its limits, not over them.",
}
# Floor, Table 17, and the same formula with k.
FORCES_TF = [
    (1, "0.9752", "3.5845"),
    (2, "3.9460", "7.2519"),
    (3, "8.9385", "10.9513"),
    (4, "15.9667", "14.6716"),
    (5, "25.0404", "18.4075"),
]
EVENTS = {"CE": "332", "MG": "302", "RN": "285", "SP": "229", "MT": "131", "PE": "125"}


def reproduce(terminal: Terminal) -> Study:
    return Study(
        "Ceará",
        "Apolonio Neto (2021), *Mapeamento das acelerações sísmicas no estado do Ceará*, UFC.",
        "Apolonio Neto's school and counts are reproduced. The map is his own table, and lines fitted to it",
        [_map(terminal), _school(terminal), _bulletin(terminal)],
        ERRATA,
    )


def _map(terminal: Terminal) -> Part:
    terminal.fetch(Path(abalo.__file__).parent / "zoning/data/nbr15421_2006.geojson")
    towns = table("ceara_municipalities")
    shipped, fitted = (
        {one["code_id"]: one for one in terminal.run(f"abalo zoning table --state CE {flags}")["places"]}
        for flags in ("--json", "--map nbr15421_2006.geojson --json")
    )
    site = terminal.run('abalo site --ag "0.0438 g" --soil C --code nbr15421:2006 --json')
    parameters = site["actions"][0]["parameters"]
    by_lines = [(town, fitted[town["ibge_code"]]) for town in towns]
    rows = [
        Row("Zones", [Value(t["zone"], shipped[t["ibge_code"]]["zone"], t["name"]) for t in towns]),
        Row("ag, g", [Value(t["ag_g"], shipped[t["ibge_code"]]["ag_g"], t["name"]) for t in towns]),
        Row(
            "ag from the lines alone, g",
            [Value(town["ag_g"], ours["ag_g"], town["name"]) for town, ours in by_lines],
            Tolerance(amount=0.0002),
        ),
        single(
            "Fortaleza in Annex C, g", "0.0257", shipped["2304400"]["ag_g"], erratum="E3", corrected="0.0468"
        ),
        *(
            single(
                f"{name} for 0.0438 g on class C, m/s²",
                printed,
                PRINTED_G * parameters[f"{name.lower()}_g"],
                Tolerance(percent=0.2),
            )
            for name, printed in (("ags0", "0.5156"), ("ags1", "0.7305"), ("Plateau", "1.2891"))
        ),
    ]
    moved = ", ".join(town["name"] for town, ours in by_lines if ours["zone"] != town["zone"])
    text = (
        "Abalo ships his table, so the first two rows only show that it is read back. The contour lines were "
        "fitted to his distances, so the third is a calibration."
    )
    if moved:
        text += f" By the lines alone, the zone differs from his at {moved}."
    return Part("The map", text, terminal.typed(), rows)


def _school(terminal: Terminal) -> Part:
    terminal.run("abalo new building school")
    result = terminal.run("abalo check school/building.toml --json")
    (low,) = terminal.run("abalo compare school/building.toml --vary site.zone=1 --json")["variants"]
    action, close = result["actions"][0], Tolerance(percent=0.01)
    forces = action["directions"]["x"]["equivalent_forces"]
    least_kn = low["result"]["actions"][0]["directions"]["x"]["minimum_forces"]["forces_kn"][0]
    shear_tf = forces["base_shear_kn"] / G
    rows = [
        single(
            "A floor's weight, tf",
            "131.6805",
            result["storeys"]["weights_kn"][0] / G,
            Tolerance(amount=0.005),
        ),
        rounded("A floor's force in zone 1, tf", "1.3168", least_kn / G),
        rounded("ags0, m/s²", "0.7848", PRINTED_G * action["parameters"]["ags0_g"]),
        rounded("ags1, m/s²", "1.1772", PRINTED_G * action["parameters"]["ags1_g"]),
        rounded("Ta, s", "0.5332", forces["approximate_period_s"]),
        rounded("k", "1.02", forces["k"]),
        rounded("Cs", "0.0833", forces["cs"]),
        single("Base shear in his table, tf", "54.8669", shear_tf, close),
        single("Base shear in his text, tf", "54.844", shear_tf, close, erratum="E2", corrected="54.867"),
        *(
            single(f"Force on floor {floor}, tf", printed, ours_kn / G, close, erratum="E1", corrected=right)
            for (floor, printed, right), ours_kn in zip(FORCES_TF, forces["forces_kn"], strict=True)
        ),
        rounded("Drift limit, m", "0.045", forces["deformation"]["drift_limits_m"][0]),
    ]
    text = (
        "Five storeys on the line between zones 1 and 2, weighed from their slabs, beams, columns and walls."
    )
    return Part("The school in Aracati", text, terminal.typed(), rows)


def _bulletin(terminal: Terminal) -> Part:
    title, text = "The seismicity", "The Brazilian Seismic Bulletin of June 2014."
    total, by_state = "Events", "Events in the six leading states"
    path = reference("catalogues/bsb_2014.06_catalogue_br_CLEAN.csv")
    if path is None:
        return Part(title, text, [], [NotRun(total), NotRun(by_state)])
    terminal.fetch(path)
    found = terminal.run(f"abalo catalogue summary {path.name} --json")
    rows = [
        single(total, "1941", found["event_count"]),
        Row(by_state, [Value(count, found["by_state"][state], state) for state, count in EVENTS.items()]),
    ]
    return Part(title, text, terminal.typed(), rows)
