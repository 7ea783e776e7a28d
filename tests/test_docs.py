"""Every command and snippet of the manual runs. The files that a reader would bring have stand-ins here."""

import re
import runpy
import shlex
import shutil
from pathlib import Path

import numpy as np
import pytest
import xlsxwriter
from PIL import Image
from support import DATA, ROOT, SCHOOL, TOWER, save, toml_text

import abalo
from abalo.cli import main

READMES = [ROOT / "README.md", ROOT / "README.pt.md"]
PAGES = [*READMES, *sorted((ROOT / "docs").glob("*.md"))]
# commands/test_chain.py and test_studies.py run the commands of these pages.
RUN_ELSEWHERE = ("chain.md", "validation.md")
# web/ starts the app, and scripts/try_install.py installs as these lines do.
NOT_RUN_HERE = re.compile(r"abalo serve\b|py -m venv |\.venv\\Scripts|pip install ")


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), re.DOTALL)


def workbook(path, rows):
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)


def bring_files(page, folder):
    if page.name == "site.md":
        save(folder, "sp01.csv", "depth_m,n_spt\n10,12\n30,25\n")
        workbook(folder / "sp02.xlsx", [("Profundidade (m)", "N"), (8, 20), (30, 40)])
    if page.name == "zoning.md":
        Image.new("RGB", (1000, 1000), "white").save(folder / "figure.png")
        for name, text in zip(("points.csv", "lines.csv"), blocks(page, "csv"), strict=True):
            save(folder, name, text)
    if page.name == "soil.md":
        save(folder, "layers.csv", blocks(page, "csv")[0])


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if blocks(page, "sh") and page.name not in RUN_ELSEWHERE],
    ids=lambda page: page.name,
)
def test_a_pages_commands_run_in_order(page, tmp_path, monkeypatch, capsys):
    """Without their reports, which other tests make."""
    monkeypatch.chdir(tmp_path)
    bring_files(page, tmp_path)
    targets = re.findall(r"(?m)^([\w-]+):", (ROOT / "Makefile").read_text(encoding="utf-8"))
    for line in "".join(blocks(page, "sh")).splitlines():
        if NOT_RUN_HERE.match(line.partition("#")[0].strip()):
            continue
        program, *words = shlex.split(line, comments=True)
        if program == "make":
            assert words[0] in targets
        else:
            assert program == "abalo"
            assert main(words + ["--no-plots"] * ("--out" in words)) in (0, 1), (
                line,
                capsys.readouterr().err,
            )


@pytest.mark.parametrize(
    "code", [code for page in PAGES for code in blocks(page, "python")], ids=lambda code: ""
)
def test_a_python_example_runs(code, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    exec(code, {})
    assert capsys.readouterr().out


def test_no_snippet_is_left_out_of_these_tests():
    found = {
        page.name: re.findall(r"```(?!sh|python)(\w+)", page.read_text(encoding="utf-8")) for page in PAGES
    }
    assert {name: kinds for name, kinds in found.items() if kinds and name not in RUN_ELSEWHERE} == {
        "building-file.md": ["toml", "toml"],
        "catalogues.md": ["csv"],
        "check-3d.md": ["toml"],
        "codes.md": ["toml"],
        "dynamics.md": ["toml"],
        "frame-model.md": ["toml"],
        "gmpe.md": ["toml"],
        "hazard.md": ["json"],
        "results.md": ["toml", "csv"],
        "soil.md": ["csv"],
        "tables.md": ["csv"],
        "web.md": ["text"],
        "zoning.md": ["csv", "csv"],
    }


def test_the_steps_of_the_manual_run_in_order(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for kind in ("hazard", "profile"):
        abalo.new(kind, tmp_path, lang="en")
    for line in blocks("docs/web.md", "text")[0].splitlines():
        assert main([*shlex.split(line)[1:], "--no-plots"]) in (0, 1), line


def test_the_building_file_of_the_manual_runs(tmp_path):
    whole, table = blocks("docs/building-file.md", "toml")
    assert abalo.check(save(tmp_path, "a.toml", whole)).weight_kn == pytest.approx(6456.72, abs=0.01)
    workbook(tmp_path / "storeys.xlsx", [("storey", "height_m", "weight_kn"), (1, 3, 900), (2, 3, 700)])
    assert abalo.check(save(tmp_path, "b.toml", SCHOOL.partition("[[storeys]]")[0] + table)).weight_kn == 1600


def test_the_table_of_the_manual_has_ten_storeys(tmp_path):
    save(tmp_path, "a.csv", blocks("docs/tables.md", "csv")[0])
    text = SCHOOL.partition("[[storeys]]")[0] + '[storeys]\ntable = "a.csv"\n'
    storeys = abalo.check(save(tmp_path, "a.toml", text)).storeys
    assert (storeys.weights_kn.sum(), storeys.levels_m[-1]) == pytest.approx((20420, 31.8))


def test_the_catalogue_of_the_manual_has_its_earthquake_in_ceara(tmp_path):
    path = save(tmp_path, "a.csv", blocks("docs/catalogues.md", "csv")[0])
    assert abalo.catalogue_summary(path).by_state == {"CE": 1}


def test_the_methods_of_the_manual_run(tmp_path):
    text = TOWER.replace('methods = ["spectral"]\n', "").replace(
        "[design]\n", blocks("docs/dynamics.md", "toml")[0]
    )
    save(tmp_path, "record.csv", (DATA / "format-1/record.csv").read_bytes())
    result = abalo.check(save(tmp_path, "a.toml", f'{text}[history]\nrecords = "record.csv"\nscale = 1\n'))
    assert result.actions[0].methods == ("equivalent-forces", "spectral", "history")


def test_the_frames_of_the_manual_run(tmp_path):
    column = abalo.analyse_frame(save(tmp_path, "a.toml", blocks("docs/frame-model.md", "toml")[0]))
    assert column.static["push"].displacements["B"].translation_m[0] == pytest.approx(
        90 / (0.8 * 30e6 * 0.003125)
    )
    text = "".join(blocks(f"docs/{page}.md", "toml")[0] for page in ("building-file", "check-3d"))
    assert abalo.check(save(tmp_path, "b.toml", text)).actions[0].irregularities == ("torsional",)


def test_the_eurocode_building_of_the_manual_passes(tmp_path):
    result = abalo.check(save(tmp_path, "a.toml", blocks("docs/codes.md", "toml")[0]))
    assert (result.verdict, len(result.actions)) == ("pass", 2)


def test_the_source_and_the_equation_of_the_manual_make_a_hazard_job(tmp_path):
    shutil.copy(DATA / "format-1/coefficients.csv", tmp_path)
    save(tmp_path, "coefficients.toml", blocks("docs/gmpe.md", "toml")[0])
    save(tmp_path, "sources.geojson", blocks("docs/hazard.md", "json")[0])
    job = toml_text(sources="sources.geojson", models="coefficients.csv", sites={"at": [[-4.5, -39]]})
    result = abalo.run_hazard(save(tmp_path, "job.toml", job), periods=[1])
    # Every earthquake exceeds the lowest level.
    yearly = 10 ** (2.9 - 5) - 10 ** (2.9 - 7)
    assert result.curves["mean"][0, 0, 0] == pytest.approx(1 - np.exp(-50 * yearly), rel=0.01)


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.*)", page.read_text(encoding="utf-8"))
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


def test_links_lead_somewhere():
    broken = []
    for page in PAGES:
        for target, anchor in re.findall(r"\]\(([^)#:]*)#?([^):]*)\)", page.read_text(encoding="utf-8")):
            path = page.parent / target if target else page
            if not path.exists() or (anchor and anchor not in anchors(path)):
                broken.append((page.name, target, anchor))
    assert broken == []


@pytest.mark.parametrize("readme", READMES, ids=lambda page: page.name)
def test_a_readme_lists_every_page(readme):
    linked = {
        Path(name).name for name in re.findall(r"\((docs/[\w-]+\.md)", readme.read_text(encoding="utf-8"))
    }
    assert linked == {page.name for page in PAGES if page not in READMES}


def test_the_python_page_names_the_whole_api():
    named = set(re.findall(r"\w+", (ROOT / "docs/python.md").read_text(encoding="utf-8")))
    assert set(abalo.__all__) <= named


@pytest.mark.parametrize("name", ["rules", "json"])
def test_a_generated_page_is_up_to_date(name):
    script = runpy.run_path(str(ROOT / f"scripts/build_{name}_page.py"))
    assert script["PAGE"].read_text(encoding="utf-8") == script["page"]()
