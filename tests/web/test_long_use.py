"""A long, seeded run of edits, undos, reloads and restarts. After each, the page agrees with the command line."""

import json
import random

import browsing
from browsing import control, open_step, settled

COUNTS = {
    "type": 32,
    "choose": 10,
    "row": 10,
    "undo": 18,
    "redo": 12,
    "reload": 8,
    "other tab": 4,
    "restart": 3,
}
TYPED = {
    "height": ["2.8", "3", "3,5", "4.2", "3x", ""],
    "weight": ["900", "1250.5", "1500", "-4", "2000"],
    "repeat": ["1", "2", "4", ""],
    "stiffness.x": ["60000", "90000", "250000"],
}
BUILDING = """# Our tower
format = 1
name = "Tower"

[site]
place = "Aracati, CE"   # the client's plot
soil = "D"

[design]
code = "nbr15421:2006"
use = "II"
system = "concrete-frame-ordinary"
irregularities = []

[[storeys]]             # ground floor
height = "4 m"
weight = "1500 kN"
stiffness = { x = "120000 kN/m", y = "120000 kN/m" }

[[storeys]]             # typical
repeat = 4
height = "3 m"
weight = "1300 kN"
stiffness = { x = "90000 kN/m", y = "90000 kN/m" }
"""
COMMENTS = ["# Our tower", "# the client's plot", "# ground floor", "# typical"]


class User:
    """A user at the page. `past` and `future` are the texts that undo and redo must bring back."""

    def __init__(self, page, server, project, chance):
        self.page = page
        self.server = server
        self.file = project / "building.toml"
        self.chance = chance
        self.past = []
        self.future = []

    def text(self):
        return self.file.read_text(encoding="utf-8")

    def row_count(self):
        return self.text().count("[[storeys]]")

    def edit(self, page, action):
        earlier = self.text()
        action()
        browsing.saved(page)
        # Leaving the box ends the edit.
        control(page, "view-false").focus()
        if self.text() != earlier:
            self.past.append(earlier)
            self.future = []

    def type(self, page):
        name = self.chance.choice(list(TYPED))
        box = control(page, f"storeys[{self.chance.randint(1, self.row_count())}].{name}")
        text = self.chance.choice(TYPED[name])
        self.edit(page, lambda: (box.fill(""), box.press_sequentially(text)))

    def choose(self):
        key, values = self.chance.choice([("site.soil", "BCDE"), ("design.use", ["I", "II", "III"])])
        self.edit(self.page, lambda: control(self.page, key).select_option(self.chance.choice(values)))

    def change_rows(self):
        name = "Add a storey"
        if self.row_count() > 2:
            name = f"Remove row {self.chance.randint(1, self.row_count())}"
        self.edit(self.page, lambda: self.page.get_by_role("button", name=name).first.press("Enter"))

    def travel(self, button, source, target):
        if not source:
            assert control(self.page, button).is_disabled()
            return
        target.append(self.text())
        with self.page.expect_response(f"**/step/{button}"):
            control(self.page, button).click()
        assert self.text() == source.pop()

    def type_in_other_tab(self):
        other = self.page.context.new_page()
        other.goto(self.page.url)
        settled(other)
        self.type(other)
        other.close()
        self.hear_news()

    def restart(self):
        self.server.restart()
        self.hear_news()

    def hear_news(self):
        """Waits for two answers, since the first may have been asked for earlier."""
        for _ in range(2):
            with self.page.expect_response("**/step/watch"):
                pass

    def act(self, action):
        {
            "type": lambda: self.type(self.page),
            "choose": self.choose,
            "row": self.change_rows,
            "undo": lambda: self.travel("undo", self.past, self.future),
            "redo": lambda: self.travel("redo", self.future, self.past),
            "reload": self.page.reload,
            "other tab": self.type_in_other_tab,
            "restart": self.restart,
        }[action]()


def test_the_page_always_agrees_with_the_command_line(browser, tmp_path, run):
    project = tmp_path / "tower"
    project.mkdir()
    (project / "building.toml").write_text(BUILDING, encoding="utf-8")
    chance = random.Random(15421)
    actions = [action for action, count in COUNTS.items() for _ in range(count)]
    chance.shuffle(actions)
    outcomes = set()
    with browsing.serving(tmp_path) as server, browser.new_context(locale="en-GB") as context:
        context.set_default_timeout(browsing.PATIENCE_MS)
        page = context.new_page()
        page.goto(server.address)
        open_step(page, project)
        user = User(page, server, project, chance)
        for number, action in enumerate(actions):
            user.act(action)
            status, printed, _ = run("check", str(user.file), "--json")
            state = settled(page)
            assert (state == "fresh") == (status != 2), (number, action)
            assert all(comment in user.text() for comment in COMMENTS)
            outcomes.add(state == "fresh")
            if state != "fresh":
                assert page.locator('[aria-invalid="true"]').count() > 0
                continue
            expected = json.loads(printed)
            shown = browsing.result(page).inner_text()
            assert f"{expected['weight_kn']:.2f} kN" in shown, (number, action)
            for direction in expected["actions"][0]["directions"].values():
                assert f"{direction['equivalent_forces']['base_shear_kn']:.2f} kN" in shown, (number, action)
            assert ("The building passes" in shown) == (expected["verdict"] == "pass")
    assert outcomes == {True, False}
