"""From a keystroke in a 20-storey building's form to its new result in Chromium, beside the check alone."""

import statistics
import sys
import tempfile
import time
from pathlib import Path

import abalo

sys.path.append(str(Path(__file__).parents[1] / "tests"))
import browsing
from support import TOWER, save

STOREYS = 20
EDITS = 30
GOAL_MS = 200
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


def time_check_ms(path: Path) -> float:
    """Return the median time of reading and checking the building, with no page."""
    times_ms = []
    for _ in range(EDITS):
        start = time.perf_counter()
        abalo.check(path)
        times_ms.append(1000 * (time.perf_counter() - start))
    return statistics.median(times_ms)


def main() -> None:
    if not browsing.BROWSER:
        sys.exit("This benchmark needs Chromium on the PATH.")
    head, storey = TOWER.replace("repeat = 12\n", "").split("[[storeys]]")
    with tempfile.TemporaryDirectory() as folder:
        project = Path(folder, "tower")
        project.mkdir()
        alone_ms = time_check_ms(save(project, "building.toml", head + f"[[storeys]]{storey}" * STOREYS))
        print(f"the check alone, median: {alone_ms:.0f} ms")
        with browsing.serving(folder) as server, browsing.chromium() as browser:
            page = browser.new_page(locale="en-GB", viewport={"width": 1366, "height": 800})
            page.goto(server.address)
            browsing.open_step(page, project)
            browsing.drawn(page)
            box = browsing.control(page, "storeys[3].mass")
            box.focus()
            # After 300 ms the server is drawing the last edit's figures.
            pauses = {"at rest": lambda: browsing.drawn(page), "while drawing": lambda: time.sleep(0.3)}
            for name, pause in pauses.items():
                times_ms = []
                for number in range(EDITS):
                    pause()
                    times_ms.append(box.evaluate(TIMED_EDIT, str(6000 + number)))
                median_ms = statistics.median(times_ms)
                verdict = "met" if median_ms < GOAL_MS else "MISSED"
                print(
                    f"edit to result, {name}: median {median_ms:.0f} ms, slowest {max(times_ms):.0f} ms, "
                    f"{median_ms / alone_ms:.1f} times the check alone; the goal of {GOAL_MS} ms is {verdict}"
                )


if __name__ == "__main__":
    main()
