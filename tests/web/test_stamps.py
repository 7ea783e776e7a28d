"""Whether a run's record of what it read tells truly when its outcome is out of date."""

from pathlib import Path

import pytest
from support import SCHOOL, refused, save

from abalo.formats.files import Disk, files_beside, read_bytes, reading_from
from abalo.web.projects.stamps import ProjectDisk, is_current
from abalo.web.projects.steps import write_line
from abalo.web.projects.workspace import Workspace


class Watched:
    """A project's one step, and the disk from which it reads."""

    def __init__(self, root):
        self.folder = root / "school"
        self.folder.mkdir()
        save(self.folder, "building.toml", SCHOOL)
        self.log = save(self.folder, "log.csv", "first")
        self.workspace = Workspace(root)
        self.project = self.workspace.project("school")
        [self.step] = self.project.steps()
        self.disk = ProjectDisk(self.workspace, self.project, write_line(self.step))

    def read(self, name):
        with reading_from(self.disk):
            return read_bytes(Path(name), 1)

    def is_current(self):
        return is_current(self.disk.stamp, self.workspace, self.project, self.step)


@pytest.fixture
def watched(tmp_path):
    return Watched(tmp_path.resolve())


def test_a_run_that_read_two_versions_of_a_file_is_that_of_neither(watched):
    watched.read("log.csv")
    watched.read("log.csv")
    assert watched.is_current()
    watched.log.write_text("second")
    watched.read("log.csv")
    watched.read("log.csv")
    assert not watched.is_current()
    watched.log.write_text("first")
    assert not watched.is_current()


def test_a_path_through_a_missing_folder_is_not_run_again_for_ever(watched):
    if (watched.folder / "missing/../log.csv").is_file():
        pytest.skip("Windows drops the missing folder from the path")
    with refused("no-such-file"):
        watched.read("missing/../log.csv")
    assert watched.is_current()
    (watched.folder / "missing").mkdir()
    assert not watched.is_current()


def test_a_file_that_was_locked_is_read_again_once_it_is_free(watched, monkeypatch):
    def locked(*_):
        raise PermissionError("in use by another program")

    with monkeypatch.context() as patch, refused("unreadable-file"):
        patch.setattr(Disk, "read", locked)
        watched.read("log.csv")
    assert not watched.is_current()


def test_opening_a_workbook_beside_an_input_outdates_nothing(watched):
    with reading_from(watched.disk):
        files_beside(Path("log.csv"))
    save(watched.folder, "~$notes.xlsx", "Excel's lock")
    assert watched.is_current()
    save(watched.folder, "LOG2.csv", "another")
    assert not watched.is_current()
