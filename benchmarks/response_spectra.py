"""100 records by 200 periods, beside pyRotd and eqsig.

The record is PEER's RSN6 (5372 samples at 0.01 s) if ABALO_REFERENCE_DATA names the folder that has it, and
otherwise a generated one. Each program runs this same file, and is timed after one call that warms it up.
"""

import os
import statistics
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

RECORDS, ROUNDS, DAMPING = 100, 3, 0.05
PERIOD_S = np.geomspace(0.02, 10, 200)
GOALS = {"abalo, at the samples": 30, "abalo, between samples": 5}
PEERS = {"pyrotd": ("pyrotd==0.6.1", "setuptools<80"), "eqsig": ("eqsig==1.2.17",)}


def spectrum_by(program: str):
    if program == "pyrotd":
        import pyrotd

        pyrotd.processes = 1
        return lambda values, dt_s: pyrotd.calc_spec_accels(dt_s, values, 1 / PERIOD_S, DAMPING).spec_accel
    if program == "eqsig":
        from eqsig import sdof

        return lambda values, dt_s: sdof.pseudo_response_spectra(values, dt_s, PERIOD_S, DAMPING)[2]
    from abalo.core.units import G
    from abalo.motion.accelerogram import Accelerogram
    from abalo.motion.response import pseudo_acceleration_g

    at_samples = program.endswith("at the samples")
    return lambda values, dt_s: (
        G * pseudo_acceleration_g(Accelerogram(values, dt_s), PERIOD_S, DAMPING, at_samples)
    )


def time_one(program: str, file: str, dt_s: float) -> None:
    """Prints the CPU seconds, and Sa at 1 s to show that all solve the same problem."""
    spectrum, values = spectrum_by(program), np.load(file)
    at_one_second = np.interp(1, PERIOD_S, spectrum(values, dt_s))
    records = [values * (1 + number / RECORDS) for number in range(RECORDS)]
    start = time.process_time()
    for record in records:
        spectrum(record, dt_s)
    print(time.process_time() - start, at_one_second)


def record():
    import abalo

    file = Path(os.environ.get("ABALO_REFERENCE_DATA", ""), "records/RSN6_IMPVALL.I_I-ELC180.AT2")
    if file.exists():
        return abalo.record_spectra(file).records[0]
    target = abalo.find_site("Aracati", soil="D").actions[0].spectrum
    return abalo.generate_records(target, count=1).records[0]


def main() -> None:
    from peers import output_of, python_with

    pythons = {name: python_with(name, *pins) for name, pins in PEERS.items()} | dict.fromkeys(
        GOALS, sys.executable
    )
    used = record()
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "record.npy")
        np.save(file, used.accelerogram.acceleration_m_s2)
        rounds = [
            {
                name: output_of(python, __file__, name, file, str(used.dt_s)).split()
                for name, python in pythons.items()
            }
            for _ in range(ROUNDS)
        ]
    cpu_s = {name: statistics.median(float(one[name][0]) for one in rounds) for name in pythons}
    best_s = min(cpu_s[name] for name in PEERS)
    print(f"{RECORDS} × {used.label} ({used.samples} samples) × {len(PERIOD_S)} periods, median of {ROUNDS}")
    print(f"{'':24} {'Sa(1 s)':>8} {'CPU s':>7} {'ratio':>6}  goal")
    for name, seconds in cpu_s.items():
        ratio = best_s / seconds
        goal = (
            f"at least {GOALS[name]}: {'met' if ratio >= GOALS[name] else 'MISSED'}" if name in GOALS else ""
        )
        print(f"{name:24} {float(rounds[0][name][1]):8.4f} {seconds:7.3f} {ratio:6.1f}  {goal}")


if __name__ == "__main__":
    if len(sys.argv) > 1:
        time_one(sys.argv[1], sys.argv[2], float(sys.argv[3]))
    else:
        main()
