"""`python -m studies`. The status is 1, and the page is left as it was, if any comparison fails."""

import shutil
import sys

from studies import page, peer_tests
from studies.published import ROOT
from studies.terminal import Terminal


def main() -> int:
    folder = ROOT / "out/studies"
    if folder.exists():
        shutil.rmtree(folder)
    folder.mkdir(parents=True)
    studies = [reproduce(Terminal(folder)) for reproduce in page.STUDIES]
    faults = [fault for study in studies for fault in study.faults()]
    if faults:
        print(*faults, sep="\n", file=sys.stderr)
        return 1
    comparisons = peer_tests.run(ROOT / "tests")
    if comparisons is None:
        print("A comparison with another program failed: see above.", file=sys.stderr)
        return 1
    page.PATH.write_text(page.text(studies, comparisons), encoding="utf-8", newline="\n")
    print(f"Wrote {page.PATH.relative_to(ROOT)}")
    return 0


if __name__ == "__main__":
    sys.exit(main())
