"""Silva (2009): the hazard of northeast and southeast Brazil, and a plant on piles under its spectra."""

from collections import defaultdict
from statistics import fmean, median

from studies.published import read_csv, table
from studies.rows import Part, Row, Study, Tolerance, Value, single
from studies.terminal import Terminal

ERRATA = {
    "E10": "Equation 4.1 is right, but the tables behave as if its term beyond 100 km had the other sign, which "
    "lowers the long periods. Abalo follows the equation. With the sign reversed all her spectra agree: see "
    "[Hazard](#hazard).",
    "E11": "Table 16 takes some products from the wrong row. Its first three return periods should be 4.12, "
    "66.07 and 131.57 years.",
    "E12": "At 0.1 g, Tables 17 and 20 do not follow their own counts, which give 57,471 and 5812 years. The "
    "fault may be our copy's.",
    "E13": "At 2.5, 1 and 0.5 Hz the lowest column also collects every weaker motion.",
    "E14": "The code's spectrum is said to cover two thirds of the 2475-year one. Her own values exceed it at 35 "
    "and 25 Hz in the northeast, and at 35 Hz in the southeast.",
    "E15": "Equation 3.11 has a stray minus: d = b·ln 10.",
}
# The tolerance in percent, and the longest period that E10 leaves alone.
REGIONS = {"northeast": (10, 0.4), "southeast": (15, 0.2)}
PILE_KN = {
    "northeast-nbr": 17.8,
    "northeast-475": 8.2,
    "northeast-2475": 19.0,
    "northeast-two-thirds": 12.6,
    "southeast-nbr": 8.9,
    "southeast-475": 3.5,
    "southeast-2475": 7.2,
    "southeast-two-thirds": 4.8,
}


def reproduce(terminal: Terminal) -> Study:
    terminal.run("abalo new hazard silva")
    return Study(
        "Regional hazard",
        "Silva (2009), *Avaliação do risco sísmico nas regiões Nordeste e Sudeste do Brasil*, UFRJ. "
        "**Her regions and sites appear only in figures that we lack.** Rectangles fitted to her tables stand in, "
        "so the event rates are independent and the rest is a calibration.",
        "Silva's event rates are reproduced. The rest is a calibration, on stand-ins for her regions and plant",
        [*(_region(terminal, name) for name in REGIONS), _piles(terminal)],
        ERRATA,
    )


def _region(terminal: Terminal, name: str) -> Part:
    found = terminal.run(f"abalo hazard silva/silva-{name}.toml --json --out {name} --no-plots")
    contributions = read_csv(terminal.folder / name / "contributions.csv")
    # Every event exceeds the lowest level of the PGA.
    rates = {float(row["mag"]): float(row["rate_per_yr0"]) for row in contributions if row["imt"] == "PGA"}
    events = [
        Value(row["events_in_bin_per_million_yr"], 1e6 * rates[float(top)], f"M {top}")
        for row in table("regional_event_rates")
        if row["region"] == name and (top := row["magnitude_high"])
    ]
    printed = [row for row in table("regional_uhs") if row["region"] == name]
    names = [f"{row['frequency_hz']} Hz" if row["frequency_hz"] else "PGA" for row in printed]
    percent, longest_s = REGIONS[name]
    tolerance = Tolerance(percent, 0.001)
    pga: list[Value] = []
    short: list[Value] = []
    long: list[Value] = []
    for row, label, ours_g in zip(printed, names, found["maps_g"]["mean"][0], strict=True):
        period_s = float(row["period_s"])
        group = pga if period_s == 0 else short if period_s <= longest_s else long
        group += [
            Value(row[f"sa_{years}_yr_g"], one, f"{label}, {years} years")
            for years, one in zip((475, 2475), ours_g, strict=True)
        ]
    by_period = dict(zip(found["periods_s"], names, strict=True))
    passed = [
        ", ".join(by_period[one] for one in periods_s) or "nowhere"
        for periods_s in found["against_code"]["sites"][0]["short_periods_s"]
    ]
    rows = [
        Row("Events in a million years", events, Tolerance(amount=0.0001)),
        *(single(f"{one.label}, g", one.printed, one.ours, tolerance) for one in pga),
        Row(f"Spectra up to {longest_s} s, g", short, tolerance),
        Row("Spectra at longer periods, g", long, tolerance, "E10"),
        single("Where 475 years exceeds the code", "nowhere", passed[0]),
        single("Where ⅔ of 2475 years exceeds it", "nowhere", passed[2], erratum="E14"),
    ]
    ratios = _return_period_ratios(name, found["imts"], found["levels_g"], contributions)
    text = (
        f"Her {len(ratios)} return periods of up to 10,000 years, without the lowest level and corrected for E11 "
        f"and E12, have no tolerance on a stand-in. Abalo's are {min(ratios):.2f} to {max(ratios):.2f} times "
        f"hers, and half are within a factor of {median(max(one, 1 / one) for one in ratios):.2f}."
    )
    return Part(f"The {name}", text, terminal.typed(), rows)


def _return_period_ratios(
    name: str, measures: list[str], levels_g: list[list[float]], contributions: list[dict[str, str]]
) -> list[float]:
    printed = table(f"{name}_return_periods")
    # Her tables come in the order of the job's periods.
    order = {number: index for index, number in enumerate(dict.fromkeys(row["table"] for row in printed))}
    ratios = []
    for row in printed:
        index = order[row["table"]]
        level = levels_g[index].index(float(row["level_g"]))
        if level and row["return_period_yr"] and (years := float(row["return_period_yr"])) <= 10_000:
            rate = sum(
                float(one[f"rate_per_yr{level}"]) for one in contributions if one["imt"] == measures[index]
            )
            ratios.append(1 / rate / years)
    return ratios


def _piles(terminal: Terminal) -> Part:
    terminal.run("abalo new frame frames")
    terminal.run("abalo frame frames/plant/plant.toml --out plant --no-plots")
    ratios = defaultdict(list)
    for row in read_csv(terminal.folder / "plant/pile-ratios.csv"):
        ratios[row["spectrum"]].append(float(row["ratio"]))
    (_, first_kn), *others = PILE_KN.items()
    values = [Value(f"{kn / first_kn:.3f}", fmean(ratios[name]), f"`{name}`") for name, kn in others]
    text = (
        "**Her model is not published.** The plant on 638 piles is ours, and its stiffness was chosen to give her "
        "pattern, so no force is compared. The ratios are to the force under the northeast's code spectrum: hers "
        "for one pile, and Abalo's the mean of all."
    )
    return Part(
        "The piles", text, terminal.typed(), [Row("Ratios of pile forces", values, Tolerance(percent=3))]
    )
