"""Malfeito, Carvalho and Bilé Serra: the prediction equation of the Azores, and how it was derived."""

import math
from collections.abc import Mapping
from statistics import fmean

from studies.published import G, read_csv, table
from studies.rows import Part, Row, Study, Tolerance, Value, single
from studies.terminal import Terminal

ERRATA = {
    "E21": "The text says that c4 is always negative; type III at 4.17 Hz has +0.0037. It is harmless, and kept.",
    "E22": "Rock at 0.33 Hz lies about 20 % above the trend of the six soils. That is suspect, not proven, and kept.",
}
# By frequency in Hz, worked separately from the printed coefficients.
ANGRA_CM_S2 = {
    0.17: "0.815",
    0.52: "6.322",
    0.95: "12.120",
    1.96: "19.553",
    3.33: "30.326",
    5: "52.114",
    6.67: "33.530",
    10: "16.948",
    20: "13.366",
    50: "13.127",
}
ROCK_STUDY = """\
format = 1
name = "Rock in the Azores"
region = "azores"
magnitudes = { from = 4.1, to = 7.5, count = 18 }
distances_km = { from = 10, to = 400, count = 20 }
"""


def reproduce(terminal: Terminal) -> Study:
    return Study(
        "The Azores",
        "Malfeito, Carvalho and Bilé Serra (c. 2014), *Equações de previsão dos movimentos sísmicos à superfície "
        "para o Arquipélago dos Açores*.",
        "The equation of Malfeito et al. is applied as printed. Its derivation is a calibration on rock, "
        "and is not reproduced on soil",
        [_equation(terminal), _derivation(terminal)],
        ERRATA,
    )


def _log10_cm_s2(row: Mapping[str, str], magnitude: float, distance_km: float) -> float:
    c1, c2, c3, c4, c5 = (float(row[name]) for name in ("c1", "c2", "c3", "c4", "c5_per_km"))
    return c1 + c2 * magnitude + c3 * magnitude**2 + c4 * math.log10(distance_km) + c5 * distance_km


def _equation(terminal: Terminal) -> Part:
    printed, ours, sigmas = table("azores_gmpe_coefficients"), {}, {}
    for ground in dict.fromkeys(row["ground_type"] for row in printed):
        found = terminal.run(
            f"abalo gmpe malfeito-azores --magnitude 6.1 --distance 113 --ground {ground} --json"
        )
        spectrum = found["spectrum"]
        for period_s, sa_g, sigma in zip(
            spectrum["period_s"], spectrum["sa_g"], found["sigma_ln"], strict=True
        ):
            key = ground, round(1 / period_s, 2)
            ours[key], sigmas[key] = 100 * G * sa_g, sigma / math.log(10)
    medians, scatters = [], []
    for row in printed:
        key = row["ground_type"], float(row["frequency_hz"])
        label = f"{key[0]}, {key[1]:g} Hz"
        medians.append(Value(f"{10 ** _log10_cm_s2(row, 6.1, 113):.4f}", ours[key], label))
        scatters.append(Value(row["sigma_log10"], sigmas[key], label))
    close = Tolerance(percent=0.1)
    rows = [
        single("Its peak on type VI, at 5 Hz, cm/s²", ANGRA_CM_S2[5], ours["VI", 5], close),
        Row(
            "Its spectrum on type VI, cm/s²",
            [Value(value, ours["VI", hz], f"{hz} Hz") for hz, value in ANGRA_CM_S2.items()],
            close,
        ),
        Row("Every ground and frequency, cm/s²", medians, close),
        Row("Sigma, log10", scatters),
    ]
    text = (
        "The earthquake of 9 July 1998 at Angra do Heroísmo. **The paper gives it only as a figure**, so the "
        "expected values are worked from the printed coefficients, in base 10, which the paper does not state."
    )
    return Part("The equation", text, terminal.typed(), rows, "Worked")


def _derivation(terminal: Terminal) -> Part:
    terminal.save("rock.toml", ROCK_STUDY)
    found = terminal.run("abalo derive rock.toml --json --out rock --no-plots")
    printed = {
        float(row["frequency_hz"]): row
        for row in table("azores_gmpe_coefficients")
        if row["ground_type"] == "rock"
    }
    logs = [
        _log10_cm_s2(row, magnitude, km) - _log10_cm_s2(printed[float(row["frequency_hz"])], magnitude, km)
        for row in read_csv(terminal.folder / "rock/coefficients.csv")
        for magnitude in found["magnitudes"]
        for km in found["distances_km"]
    ]
    rms = math.sqrt(fmean(one**2 for one in logs))
    text = (
        "**Their regional parameters and soil profiles could not be obtained.** Abalo's parameters were fitted to "
        "their rock equation, so this is a calibration, and their six soil types are not reproduced. Over "
        f"M 4.1 to 7.5, 10 to 400 km and {len(printed)} frequencies, the derived motions are "
        f"{10 ** min(logs):.2f} to {10 ** max(logs):.2f} times theirs."
    )
    rows = [single("RMS of the log10 ratios on rock", "0.00", rms, Tolerance(amount=0.15))]
    return Part("The derivation", text, terminal.typed(), rows, "Ideal")
