"""Showing a result, and writing its files."""

import sys
import warnings
from json import dumps
from pathlib import Path
from typing import TYPE_CHECKING

from abalo.core.language import Translator
from abalo.core.version import FORMAT

if TYPE_CHECKING:
    from abalo.jobs.result import Result


def present(result: "Result", t: Translator, out: str | None, json: bool, no_plots: bool) -> int:
    """Files are written first, so that a refusal leaves nothing on standard output."""
    messages = []
    if out is not None:
        from abalo.jobs.result import StaleFilesWarning

        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", StaleFilesWarning)
            written = result.write(out, lang=t.lang, plots=not no_plots)
        main = next((path for path in written if path.suffix == ".pdf"), written[0])
        messages = [
            t("cli.written", count=len(written), folder=out, main=main),
            *(str(one.message) for one in caught),
        ]
    if json:
        sys.stdout.write(result.to_json(lang=t.lang))
    else:
        from abalo.reports.terminal import show

        show(result._summary(t), sys.stdout)
    sys.stdout.flush()
    for message in messages:
        print(message, file=sys.stderr)
    return int(result.needs_attention)


def announce(path: Path, json: bool) -> None:
    print(dumps({"format": FORMAT, "path": str(path), "notes": []}, ensure_ascii=False) if json else path)
