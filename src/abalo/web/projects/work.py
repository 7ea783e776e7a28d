"""The work of all the projects: each step's latest results and mistakes, and the runs that are under way.

It belongs to no tab, so any page sees it and can cancel it.
"""

import threading
from collections import OrderedDict, deque
from collections.abc import Sequence
from dataclasses import dataclass, field

from abalo.core.notes import InputError
from abalo.results.folders import RESULT
from abalo.web.forms.wording import translator_for
from abalo.web.projects.chain import steps_to_run_first
from abalo.web.projects.pictures import picture_fault
from abalo.web.projects.project import Project
from abalo.web.projects.runs import Run
from abalo.web.projects.shown import Shown, ShownFolder, ShownResult
from abalo.web.projects.stamps import Stamp, is_current
from abalo.web.projects.steps import Step
from abalo.web.projects.workers import Depth, Outcome, Task, Workers, is_quick
from abalo.web.projects.workspace import Workspace
from abalo.web.projects.written import Written, is_as_written, load_written

MOST_RUNS = 4
_MOST_STEPS_KEPT = 30
# The one before the last serves an undo, and a figure that is still loading.
_RESULTS_KEPT = 2


@dataclass
class _Kept:
    """A result, in memory or else in its folder, and how it is shown in each language."""

    source: Outcome | Written
    shown: dict[str, Shown] = field(default_factory=dict)


@dataclass
class _StepWork:
    """What is known of one step.

    Attributes:
        results: Its latest results, the newest last.
        mistakes: The latest outcome that has no result. With no faults, it says that a long step is ready to run.
            It is kept by language, because a comma between numbers may be a mistake in only one.
        following: The run that follows its edits, and `followed_revision` the revision that this run began on.
        asked: The run that the user last asked for, and `asked_revision` the revision that the step then had.
    """

    results: deque[_Kept] = field(default_factory=lambda: deque(maxlen=_RESULTS_KEPT))
    mistakes: dict[str, Outcome] = field(default_factory=dict)
    following: Run | None = None
    followed_revision: str = ""
    asked: Run | None = None
    asked_revision: str = ""

    @property
    def active_runs(self) -> list[Run]:
        """Its runs that are under way."""
        return [run for run in (self.asked, self.following) if run and run.is_active]


@dataclass(frozen=True)
class Standing:
    """How a step stands.

    Attributes:
        shown: The result of its present inputs if there is one, or else its latest, or None.
        is_current: Whether `shown` is that of its present inputs.
        faults: The mistakes in its present inputs, or None while they are being sought.
        read: What the run behind `shown` or `faults` read, if that is current.
        run: Its run that is under way.
        stopped: Its run that was cancelled, failed or was refused.
    """

    shown: Shown | None
    is_current: bool
    faults: Sequence[InputError] | None
    read: Stamp | None
    run: Run | None
    stopped: Run | None


class Work:
    """The work on the projects of one served folder."""

    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        self._workers = Workers()
        self._workers.keep_one_ready()
        self._steps: OrderedDict[tuple[str, str, str], _StepWork] = OrderedDict()
        self._lock = threading.RLock()

    def standing(self, project: Project, step: Step, revision: str, lang: str) -> Standing:
        """Return how a step stands, and start what it lacks: a quick step's result, or a long one's mistakes."""
        with self._lock:
            work = self._work_of(project, step)
            current = [kept for kept in work.results if self._is_current(kept.source.stamp, project, step)]
            faults: Sequence[InputError] | None = None
            read = None
            mistakes = work.mistakes.get(lang)
            other_picture = picture_fault(self._workspace, project, step)
            if other_picture:
                faults = [other_picture]
                current = []
            elif current:
                faults = []
                read = current[-1].source.stamp
            elif mistakes and self._is_current(mistakes.stamp, project, step):
                faults = mistakes.faults
                read = mistakes.stamp
            else:
                self._follow(work, project, step, revision, lang)
            if read and work.following and work.following.is_active and work.following.is_long:
                work.following.cancel()
            latest = current or work.results
            return Standing(
                shown=self._shown(latest[-1], project, step, lang) if latest else None,
                is_current=bool(current),
                faults=faults,
                read=read,
                run=next(iter(work.active_runs), None),
                stopped=_stopped_run(work, revision, has_outcome=read is not None),
            )

    def run(self, project: Project, step: Step, revision: str, lang: str, *, write: bool) -> None:
        """Run the earlier steps that are out of date, and then this one. A quick step's files need `write`."""
        links = steps_to_run_first(self._workspace, project, step)
        if write or not is_quick(step):
            links.append((project, step))
        for link in links:
            other_picture = picture_fault(self._workspace, *link)
            if other_picture:
                raise other_picture
        with self._lock:
            work = self._work_of(project, step)
            # A quick step that was cancelled may start again.
            work.followed_revision = ""
            if work.asked and work.asked.is_active:
                raise InputError("already-running")
            work.asked = None
            if not links:
                return
            asked = [other.asked for other in self._steps.values() if other.asked and other.asked.is_active]
            if len(asked) >= MOST_RUNS:
                raise InputError("too-many-runs", limit=MOST_RUNS)
            busy_folders = [(task.project, task.step.out) for run in asked for task in run.tasks]
            if any((holder, link.out) in busy_folders for holder, link in links):
                raise InputError("already-running")
            tasks = [Task(self._workspace, holder, link, Depth.WRITE, lang) for holder, link in links]
            work.asked = Run(self._workers, tasks, self._keep)
            work.asked_revision = revision

    def runs(self) -> list[Run]:
        """Return the runs that every page shows: those that were asked for, and any other that takes long."""
        with self._lock:
            works = list(self._steps.values())
        return [run for work in works for run in work.active_runs if run is work.asked or run.is_long]

    def cancel(self, run_id: str) -> None:
        """Stop a run, unless it has ended. Every earlier result stays."""
        with self._lock:
            for work in self._steps.values():
                for run in work.active_runs:
                    if run.id == run_id:
                        run.cancel()

    def forget(self, project: Project, step: Step) -> None:
        """Stop and drop the work of a step that is being removed."""
        with self._lock:
            for run in self._steps.pop((project.id, step.words, step.id), _StepWork()).active_runs:
                run.cancel()

    def shown(self, result_id: str) -> Shown:
        """Return the result with this id, or refuse if it is no longer kept."""
        with self._lock:
            kept_results = [kept for work in self._steps.values() for kept in work.results]
            for kept in kept_results:
                for shown in kept.shown.values():
                    if shown.id == result_id:
                        return shown
        raise InputError("result-gone")

    def _work_of(self, project: Project, step: Step) -> _StepWork:
        """Return what is known of a step. At first, that is the result in a long step's folder."""
        key = (project.id, step.words, step.id)
        if key not in self._steps:
            self._steps[key] = _StepWork()
            written = None if is_quick(step) else load_written(project, step)
            if written and is_as_written(project, step, written, RESULT):
                self._steps[key].results.append(_Kept(written))
        self._steps.move_to_end(key)
        for old_key in list(self._steps)[:-_MOST_STEPS_KEPT]:
            if not self._steps[old_key].active_runs:
                del self._steps[old_key]
        return self._steps[key]

    def _is_current(self, stamp: Stamp, project: Project, step: Step) -> bool:
        return is_current(stamp, self._workspace, project, step)

    def _follow(self, work: _StepWork, project: Project, step: Step, revision: str, lang: str) -> None:
        """Have a run seek the outcome of the present inputs, unless one does, or was stopped doing so."""
        run = work.following
        is_of_this_revision = work.followed_revision == revision
        if run and run.is_active:
            # A short run is left to end, because stopping it would cost its process.
            if not is_of_this_revision and run.is_long:
                run.cancel()
            return
        if run and run.failure and is_of_this_revision:
            return
        depth = Depth.COMPUTE if is_quick(step) else Depth.FIND_FAULTS
        work.following = Run(self._workers, [Task(self._workspace, project, step, depth, lang)], self._keep)
        work.followed_revision = revision

    def _keep(self, task: Task, outcome: Outcome) -> None:
        with self._lock:
            work = self._work_of(task.project, task.step)
            if outcome.result is not None:
                work.results.append(_Kept(outcome))
            else:
                work.mistakes[task.lang] = outcome

    def _shown(self, kept: _Kept, project: Project, step: Step, lang: str) -> Shown:
        if lang in kept.shown:
            return kept.shown[lang]
        source = kept.source
        if isinstance(source, Written):
            kept.shown[lang] = ShownFolder(project, step, source, lang)
        else:
            assert source.result is not None
            t = translator_for(step.words, lang, step.job_file)
            kept.shown[lang] = ShownResult(project, step, source.stamp, source.result, t)
        return kept.shown[lang]


def _stopped_run(work: _StepWork, revision: str, *, has_outcome: bool) -> Run | None:
    """Return the step's latest run if it stopped before its end, and nothing has been edited since."""
    asked = work.asked
    if asked and (asked.failure or asked.was_refused) and work.asked_revision == revision:
        return asked
    following = work.following
    if following and following.failure and work.followed_revision == revision and not has_outcome:
        return following
    return None
