"""The accelerograms of the records' starter, which are made when it is asked for."""

from pathlib import Path

from abalo.commands.record.run import generate_records
from abalo.subjects.records.columns import record_csv


def generated_records(target: Path) -> dict[str, bytes]:
    """Return the files of artificial records that match the spectrum in the file `target`."""
    records = generate_records(target, range=(0.1, 1), duration=15).records
    return {
        f"artificial-{number}.csv": record_csv(record.accelerogram, False, {})
        for number, record in enumerate(records, 1)
    }
