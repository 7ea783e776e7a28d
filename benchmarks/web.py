"""From a keystroke in the building form to the new result on the page, in Chromium, beside the check alone."""

import statistics
import sys
import tempfile
import time
from pathlib import Path

import abalo

sys.path.append(str(Path(__file__).parents[1] / "tests"))
import browsing
from support import TOWER, save

EDITS, GOAL_MS = 30, 300
# The clock stops at the first frame that is painted with the new result.
TIMED_EDIT = """(input, value) => new Promise((resolve) => {
  const [panel, start] = [document.querySelector(".panel"), performance.now()];
  input.value = value;
  input.dispatchEvent(new Event("input", { bubbles: true }));
  const look = () => panel.dataset.state === "fresh"
    ? setTimeout(() => resolve(performance.now() - start))
    : requestAnimationFrame(look);
  look();
})"""


def main() -> None:
    head, storey = TOWER.replace("repeat = 12\n", "").split("[[storeys]]")
    text = head + f"[[storeys]]{storey}" * 12
    with tempfile.TemporaryDirectory() as folder:
        building = abalo.Building.read(save(Path(folder), "tower.toml", text))
    alone_ms = []
    for _ in range(EDITS):
        start = time.perf_counter()
        abalo.check(building)
        alone_ms.append(1000 * (time.perf_counter() - start))
    print(f"the check alone, median: {statistics.median(alone_ms):.0f} ms")
    if not browsing.BROWSER:
        sys.exit("This benchmark needs Chromium on the PATH.")
    with browsing.serving() as address, browsing.chromium() as browser:
        page = browser.new_page(locale="en-GB")
        page.goto(f"{address}#building")
        browsing.give(page, "open", "tower.toml", text)
        browsing.drawn(page)
        # After 200 ms the server is drawing the last edit's figures.
        for name, pause in (
            ("at rest", lambda: browsing.drawn(page)),
            ("while drawing", lambda: time.sleep(0.2)),
        ):
            times_ms = []
            for number in range(EDITS):
                pause()
                times_ms.append(
                    browsing.control(page, "storeys[3].mass").evaluate(TIMED_EDIT, str(6000 + number))
                )
            median, slowest = statistics.median(times_ms), max(times_ms)
            verdict = "met" if median < GOAL_MS else "MISSED"
            print(
                f"edit to result, {name}: median {median:.0f} ms, slowest {slowest:.0f} ms, "
                f"{median / GOAL_MS:.2f} of the goal of {GOAL_MS} ms: {verdict}"
            )


if __name__ == "__main__":
    main()
