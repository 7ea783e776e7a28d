import pypdf
import pytest
from support import SCHOOL, save, sine_record

import abalo


def written(result, folder, lang):
    paths = result.write(folder, lang=lang)
    text = " ".join(
        " ".join(page.extract_text() for page in pypdf.PdfReader(folder / "report.pdf").pages).split()
    )
    return text, {path.stem for path in paths if path.suffix == ".png"}


@pytest.mark.parametrize(
    ("lang", "phrases"),
    [
        (
            "en",
            [
                "Modes of vibration",
                "1.8167",
                "below the code's from",
                "Newmark's method",
                "side by side",
                "=r2.csv",
            ],
        ),
        (
            "pt",
            ["Modos de vibração", "1,8167", "abaixo do da norma de", "método de Newmark", "entre os métodos"],
        ),
    ],
)
def test_the_report_has_modes_histories_and_the_methods_side_by_side(shaken, tmp_path, lang, phrases):
    text, figures = written(shaken, tmp_path, lang)
    assert [phrase for phrase in phrases if phrase not in text] == []
    assert figures >= {
        f"{name}-{axis}" for name in ("modes", "record-spectra", "history", "methods") for axis in "xy"
    }


def test_the_report_of_records_draws_each(tmp_path):
    files = [save(tmp_path, f"{n}.csv", sine_record(0.4 + n)) for n in (0, 1)]
    result = abalo.scale_records(files, target=save(tmp_path, "sa.txt", "0.1 0.3\n2 0.1\n"), period=1)
    text, figures = written(result, tmp_path / "out", "pt")
    assert (figures, "Fator de escala" in text) == ({"spectra", "record-1", "record-2"}, True)


def test_the_report_of_a_comparison_has_one_table_and_one_figure(tmp_path):
    result = abalo.compare(save(tmp_path, "a.toml", SCHOOL), {"site.place": ["Abaiara", "Aracati"]})
    text, figures = written(result, tmp_path / "out", "en")
    assert (figures, "538.06" in text, "exempt" in text) == ({"comparison"}, True, True)
