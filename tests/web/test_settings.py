"""The control of a flag that names something and sets it."""

from browsing import control, open_step, saved
from playwright.sync_api import expect


def steps_of(project):
    return (project / "steps.txt").read_text(encoding="utf-8")


def test_what_a_comparison_varies_is_chosen_by_its_label(page, projects):
    project = projects.new("building")
    (project / "steps.txt").write_text("abalo compare building.toml --vary site.soil=C,D --out variants\n")
    open_step(page, project, "variants")
    expect(control(page, "--vary[1]")).to_have_value("site.soil")
    expect(page.get_by_label("D", exact=True)).to_be_checked()

    page.get_by_label("E", exact=True).check()
    saved(page)
    assert "site.soil=C;D;E" in steps_of(project)

    control(page, "--vary[1]").select_option(label="Heights of the storeys")
    control(page, "--vary[1]:value").fill("3,5")
    saved(page)
    # The semicolon keeps the decimal comma from parting the value.
    assert "storeys.height=3,5 m;" in steps_of(project)
