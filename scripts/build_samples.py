"""Rewrites the starters that are computed: the synthetic catalogue, and the records' target spectrum."""

import datetime

import numpy as np

import abalo

FIRST_YEAR, LAST_YEAR, SMALL_SINCE = 1960, 2024, 1985
SEED = 3
# log10 N(>= M) = A - B M a year, from LEAST to MOST. Events under 3.95 are missed before SMALL_SINCE.
A, B, LEAST, MOST = 3.85, 1.0, 2.95, 6.5
# Longitude, latitude, spread in degrees and share of each patch.
PATCHES = np.array([(-38.2, -4.7, 0.7, 0.4), (-36.2, -5.7, 0.6, 0.35), (-40.3, -3.9, 0.6, 0.25)])
ABOUT = {
    "en": (
        "SYNTHETIC: these earthquakes never happened. They are random draws with b = 1 for trying Abalo.",
        "Run: abalo catalogue recurrence synthetic-catalogue.csv --complete-from 3.0:1985 --complete-from 4.0:1960",
        "A target for: abalo record generate --target target.csv",
    ),
    "pt": (
        "SINTÉTICO: estes sismos nunca ocorreram. São sorteios com b = 1 para experimentar o Abalo.",
        "Execute: abalo catalogue recurrence synthetic-catalogue.csv --complete-from 3.0:1985 --complete-from 4.0:1960",
        "Um alvo para: abalo record generate --target target.csv",
    ),
}


def events() -> list[str]:
    random, years = np.random.default_rng(SEED), LAST_YEAR + 1 - FIRST_YEAR
    count = random.poisson(10 ** (A - B * LEAST) * years)
    magnitudes = LEAST - np.log10(1 - random.random(count) * (1 - 10 ** (B * (LEAST - MOST)))) / B
    days = np.sort(random.random(count)) * 365.25 * years
    patches = random.choice(PATCHES, count, p=PATCHES[:, 3])
    points = random.normal(patches[:, :2], patches[:, 2:3])
    rows = []
    for day, (lon, lat), magnitude in zip(days, points, magnitudes, strict=True):
        time = datetime.datetime(FIRST_YEAR, 1, 1) + datetime.timedelta(day)
        if time.year >= SMALL_SINCE or magnitude >= 3.95:
            depth_km = random.uniform(3, 12)
            rows.append(f"{time:%Y-%m-%d %H:%M:%S},{lat:.2f},{lon:.2f},{depth_km:.1f},{magnitude:.1f},Mw")
    return rows


def main() -> None:
    periods = [0, 0.12, 0.6, 0.7, 0.8, 0.9, 1, 1.2, 1.4, 1.6, 1.8, 2, 2.5, 3, 3.5, 4, 5, 6]
    target = abalo.find_site("Aracati, CE", code="nbr15421:2006", soil="D").actions[0].spectrum
    ordinates = [
        f"{period_s},{sa_g:.5g}" for period_s, sa_g in zip(periods, target.sa_g(periods), strict=True)
    ]
    for lang, (caution, command, purpose) in ABOUT.items():
        files = {
            "catalogue": [
                f"# {caution}",
                f"# {command}",
                "time,latitude,longitude,depth_km,magnitude,magnitude_type",
                *events(),
            ],
            "records": [
                "# ABNT NBR 15421:2006, Aracati (CE), D",
                f"# {purpose}",
                "period_s,sa_g",
                *ordinates,
            ],
        }
        for kind, lines in files.items():
            path = abalo.example(kind, lang=lang)
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text("\n".join([*lines, ""]), encoding="utf-8", newline="\n")


if __name__ == "__main__":
    main()
