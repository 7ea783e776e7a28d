"""The parts that commands are declared with, each with its help in the user's language."""

import dataclasses
from collections.abc import Callable
from typing import Annotated, Any, get_args

from cyclopts import App, Group, Parameter

from abalo.core.language import Translator
from abalo.core.version import VERSION

# The arguments that stand for a set of flags, and the title of each set in the help.
_SETS = {"reading": "reading", "only": "filters", "running": "running", "shown": "output"}


class Kit:
    def __init__(self, t: Translator) -> None:
        self.t = t
        self.options = Group(t("help.options"), sort_key=1)

    def flag(self, name: str, **more: Any) -> Parameter:
        return Parameter(help=self.t(f"help.{name}"), **more)

    def group(self, name: str, line: str, **more: Any) -> App:
        """A set of commands: Abalo itself, or one of its families."""
        t = self.t
        return App(
            name=name,
            help=t(f"help.{name}"),
            help_prologue=t("help.usage", line=f"abalo {name} {line}".replace("abalo abalo", "abalo")),
            usage="",
            version=VERSION,
            help_format="plaintext",
            group_commands=Group(t("help.commands")),
            group_arguments=Group(t("help.arguments"), sort_key=0),
            group_parameters=self.options,
            default_parameter=Parameter(
                negative=(), metavar="", show_default=False, json_dict=False, json_list=False
            ),
            **more,
        )

    def command(self, app: App, words: str, line: str) -> Callable[[Callable[..., Any]], object]:
        """`words` are the command's, after ``abalo``. An argument that is a dataclass becomes a set of flags."""

        def register(function: Callable[..., Any]) -> object:
            # Cyclopts would look the result's type up, and that is not imported until the command runs.
            del function.__annotations__["return"]
            for order, (name, title) in enumerate(_SETS.items(), 2):
                if annotation := function.__annotations__.get(name):
                    function.__annotations__[name] = self._flags(get_args(annotation)[0], title, order)
            return app.command(
                function,
                name=words.split()[-1],
                help=self.t(f"help.{words.replace(' ', '-')}"),
                help_prologue=self.t("help.usage", line=f"abalo {words} {line}"),
                usage="",
            )

        return register

    def _flags(self, template: type, title: str, order: int) -> Any:
        fields = [
            (one.name, Annotated[one.type, self.flag(one.name.replace("_", "-"))], one.default)
            for one in dataclasses.fields(template)
        ]
        documented = dataclasses.make_dataclass(template.__name__, fields, frozen=True)
        # cyclopts does not look into a class of the standard library, where a made class is said to live.
        documented.__module__ = template.__module__
        group = Group(self.t(f"help.{title}"), sort_key=order)
        return Parameter(name="*", group=group)(documented) | None
