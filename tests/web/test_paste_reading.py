"""What the server reads in a paste. The expected values are those that the spreadsheets' cells hold."""

import pytest
from spreadsheets import Merged, Number, excel, libreoffice, plain

from abalo import InputError
from abalo.web.tables.clipboard import split_cells
from abalo.web.tables.pasting import PasteForm, read_paste

STOREY_UNITS = {
    "name": "",
    "repeat": "",
    "height": "m",
    "weight": "kN",
    "live_load": "kN",
    "occupancy": "",
    "stiffness.x": "kN/m",
    "stiffness.y": "kN/m",
}


def into_storeys(clipboard, targets=("height", "weight"), lang="en", **answers):
    text, html = clipboard
    form = PasteForm(
        lang=lang,
        words="check",
        key="storeys",
        text=text,
        html=html,
        units=STOREY_UNITS,
        targets=list(targets),
        is_storeys=True,
        answers=answers,
    )
    return read_paste(None, form)


def into_parts(clipboard, **answers):
    text, html = clipboard
    units = {"name": "", "weight": "kN", "level": "m"}
    form = PasteForm(
        words="check", key="parts", text=text, html=html, units=units, targets=list(units), answers=answers
    )
    return read_paste(None, form)


def column(pasted, column_id):
    return [row.get(column_id) for row in pasted["rows"]]


def refusal_code(read, clipboard):
    with pytest.raises(InputError) as refusal:
        read(clipboard)
    return refusal.value.code


@pytest.mark.parametrize(
    ("text", "cells"),
    [
        ("a\tb\r\nc\td\r\n", [["a", "b"], ["c", "d"]]),
        ("a\tb\rc\td", [["a", "b"], ["c", "d"]]),
        ('"a\t""b"""\tc\n', [['a\t"b"', "c"]]),
        ('"A" block\t3\n"B"\t4\n', [['"A" block', "3"], ['"B"', "4"]]),
        ("\t\n3\t\n", [["", ""], ["3", ""]]),
    ],
)
def test_the_plain_text_is_split_as_spreadsheets_write_it(text, cells):
    assert split_cells(text) == cells


@pytest.mark.parametrize(
    "clipboard",
    [
        libreoffice([[Number("3.1", 3.125, "0.0"), Number("5,000", 5000.4)]]),
        libreoffice([[Number("3,1", 3.125, "0,0"), Number("5.000", 5000.4, "#.##0")]], "pt"),
        libreoffice([[Number("3.1", 3.125, "0.0"), Number("###", 5000.4)]]),
        excel([[Number("3,1", 3.125), Number("#####", 5000.4)]], "pt", has_values=True),
    ],
)
def test_the_exact_value_is_taken_from_the_html(clipboard):
    assert into_storeys(clipboard)["rows"] == [{"height": "3.1250 m", "weight": "5000.4 kN"}]


@pytest.mark.parametrize(("lang", "shown"), [("en", "5,000"), ("pt", "5.000")])
@pytest.mark.parametrize("is_mac", [False, True])
def test_excel_s_declared_marks_settle_thousands_and_its_rounding_is_told(lang, shown, is_mac):
    pasted = into_storeys(excel([[Number(shown, 5000.4)]] * 2, lang, is_mac=is_mac), ["weight"])
    assert column(pasted, "weight") == ["5000 kN"] * 2
    assert "show more decimals" in pasted["notes"][0]


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        (Number("5%", 0.0525, "0%"), "5.25 %"),
        (Number("12.3 tf", 12.34, "0.0 &quot;tf&quot;"), "12.34 tf"),
        (Number("850", 850_000, "#,##0,"), "850 kN"),
        (Number("03/05/26", 46086, "MM/DD/YY"), "03/05/26"),
    ],
)
def test_a_format_that_changes_the_meaning_is_not_undone(cell, value):
    assert column(into_storeys(libreoffice([[cell]]), ["weight"]), "weight") == [value]


@pytest.mark.parametrize(
    ("clipboard", "code"),
    [
        (excel([["3", Number("####", 5000)]]), "paste-overflow"),
        (libreoffice([["3", Number("###", 46086, "MM/DD/YY")]]), "paste-overflow"),
        (excel([["3", Merged("900", rows=2)], ["3", None]]), "paste-merged"),
        (plain("3\t900\t7\n"), "paste-too-wide"),
        (plain("Foo\tBar\n3\t900\n"), "paste-unknown-headings"),
        (plain("Height (m)\tHeight (cm)\n3\t300\n"), "paste-column-twice"),
        (plain("Name\tHeight (m)\nA\t3\nTotal\t3\n"), "paste-total"),
        (plain("\t\n\t\n"), "paste-empty"),
    ],
)
def test_what_cannot_be_read_is_refused(clipboard, code):
    assert refusal_code(into_storeys, clipboard) == code


@pytest.mark.parametrize("headings", ["", "Storey\tHeight (m)\tWeight (kN)\tKx (kN/m)\n"])
def test_thousands_marks_get_one_question_for_the_whole_paste(headings):
    clipboard = plain(f"{headings}1\t3\t5,000\t900,000\n2\t3\t4,500\t800,000\n")
    targets = ["name", "height", "weight", "stiffness.x"]
    question = into_storeys(clipboard, targets)
    assert [choice["label"] for choice in question["choices"]] == [
        "5,000 is 5000 (thousands)",
        "5,000 is 5 (decimals)",
    ]
    pasted = into_storeys(clipboard, targets, decimal_mark=question["choices"][0]["value"])
    assert column(pasted, "weight") == ["5000 kN", "4500 kN"]
    assert column(pasted, "stiffness.x") == ["900000 kN/m", "800000 kN/m"]


@pytest.mark.parametrize(
    ("text", "weights"),
    [
        ("2,8\t900.000\n", ["900000 kN"]),
        ("3\t1,200,000\n3\t5,000\n", ["1200000 kN", "5000 kN"]),
        ("3\t131.68\n3\t120.125\n", ["131.68 kN", "120.1250 kN"]),
    ],
)
def test_other_numbers_may_settle_the_mark(text, weights):
    assert column(into_storeys(plain(text)), "weight") == weights


@pytest.mark.parametrize("text", ["2.80\t1.350\n", "3\t950.5\n3\t1.350\n"])
def test_a_decimal_point_elsewhere_does_not_shrink_a_weight_a_thousand_times(text):
    assert into_storeys(plain(text))["name"] == "decimal_mark"


@pytest.mark.parametrize(
    "headings", ["Name\tHeight (m)\tWeight (tf)\tTimes", "Nome\tAltura (m)\tPeso (tf)\tVezes"]
)
@pytest.mark.parametrize("lang", ["en", "pt"])
def test_the_page_s_own_headings_count_repeated_storeys(headings, lang):
    clipboard = plain(f"{headings}\nRoof\t3\t60\t1\nTypical\t3\t90\t18\nGround floor\t4\t95\t1\n")
    pasted = into_storeys(clipboard, lang=lang)
    assert column(pasted, "weight") == ["95 tf", "90 tf", "60 tf"]
    assert column(pasted, "repeat") == [None, 18, None]


def test_storeys_that_do_not_say_which_way_they_run_are_asked_about():
    for text in ("Height (m)\tWeight (kN)\n3\t600\n4\t900\n", "Height (m)\n3\n4\n"):
        assert into_storeys(plain(text))["name"] == "order"
        assert column(into_storeys(plain(text), order="top-down"), "height") == ["4 m", "3 m"]


def test_headings_may_be_merged_and_broken_over_lines():
    rows = [
        [Merged("Height\n(m)", rows=2), Merged("Stiffness (tf/m)", columns=2), None],
        [None, "x", "y"],
        ["3", Number("9,000", 9000), Number("8,000", 8000)],
    ]
    expected = [{"height": "3 m", "stiffness.x": "9000 tf/m", "stiffness.y": "8000 tf/m"}]
    assert into_storeys(excel(rows))["rows"] == expected


def test_a_column_that_is_not_understood_is_left_out_only_if_the_user_agrees():
    storeys = plain("Storey\tHeight (m)\tWeight (kN)\tColour\n1\t3\t900\tred\n2\t3\t800\tblue\n")
    parts = plain("Name\tWeight (tf)\tColour\nTank\t2\tred\n")
    for read, clipboard in ((into_storeys, storeys), (into_parts, parts)):
        assert "Colour" in read(clipboard)["words"]
        pasted = read(clipboard, unknown_columns="leave-out")
        assert pasted["kind"] == "table"
        assert "Colour" in " ".join(pasted["notes"])


def test_a_column_that_this_table_cannot_show_is_not_dropped_unasked():
    question = into_storeys(plain("Storey\tHeight (m)\tMass (t)\n1\t3\t90\n2\t3\t80\n"))
    assert question["name"] == "unknown_columns"
    assert "Mass" in question["words"]


def test_a_blank_or_a_count_of_one_clears_what_the_table_had():
    text = "Storey\tTimes\tHeight (m)\tWeight (kN)\tLive load (kN)\n1\t1\t3\t900\t200\n2\t1\t3\t800\t\n"
    top_storey = into_storeys(plain(text))["rows"][1]
    assert top_storey["repeat"] is None
    assert top_storey["live_load"] is None


def test_a_heading_with_no_unit_takes_the_table_s_and_says_so():
    pasted = into_parts(plain("Name\tWeight\n1.100\t2\n"))
    assert pasted["rows"] == [{"name": "1.100", "weight": "2 kN"}]
    assert pasted["notes"] == ["“Weight” has no unit, and was read in kN."]
