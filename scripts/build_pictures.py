"""Rewrites the pictures of the README. It needs Chromium, and Poppler's pdftoppm."""

import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image

import abalo

ROOT = Path(__file__).parents[1]
sys.path.append(str(ROOT / "tests"))
import browsing  # noqa: E402

FOLDER = ROOT / "docs" / "images"


def shrink(path: Path) -> None:
    Image.open(path).convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE).save(
        path, optimize=True
    )


def building_page() -> None:
    with (
        tempfile.TemporaryDirectory() as name,
        browsing.serving(name) as server,
        browsing.chromium() as browser,
    ):
        project = Path(name, "school")
        school = abalo.example("frame").with_name("school.toml").read_text(encoding="utf-8")
        project.mkdir()
        (project / "building.toml").write_text(school, encoding="utf-8")
        page = browser.new_page(locale="en-GB", viewport={"width": 1440, "height": 860})
        page.goto(server.address)
        browsing.open_step(page, project)
        browsing.drawn(page)
        browsing.control(page, "frame.slab").evaluate("box => box.scrollIntoView({ block: 'start' })")
        page.screenshot(path=FOLDER / "building.png")
    shrink(FOLDER / "building.png")


def report_pages(lang: str) -> None:
    """The first page, beside that of the forces."""
    with tempfile.TemporaryDirectory() as name:
        abalo.check(abalo.example("building", lang=lang)).write(name, lang=lang)
        subprocess.run(["pdftoppm", "-r", "80", "-png", "report.pdf", "page"], cwd=name, check=True)
        pages = [Image.open(path).copy() for path in sorted(Path(name).glob("page*.png"))]
    width, height = pages[0].size
    sheet = Image.new("RGB", (2 * width + 12, height + 8), "#B8C0CA")
    for place, number in enumerate((0, 3)):
        sheet.paste(pages[number], (4 + place * (width + 4), 4))
    sheet.save(path := FOLDER / f"report-{lang}.png")
    shrink(path)


if __name__ == "__main__":
    building_page()
    for language in ("en", "pt"):
        report_pages(language)
