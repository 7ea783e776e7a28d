"""The translator of a step's page, which names fields by their labels and never by their keys."""

from dataclasses import dataclass

from abalo.commands.faults import flag_of_argument
from abalo.commands.forms import commands_by_words, flags_of
from abalo.commands.labels import job_shape, key_label, label_of
from abalo.core.language import Labels, Translator
from abalo.formats import shapes

# The commands whose job files hold the keys that another command may speak of.
_ALSO_READS = {
    "compare": ("check",),
    "check": ("frame",),
    "frame": ("check",),
    "soil": ("simulate",),
    "derive": ("soil",),
}


def translator_for(words: str, lang: str, job_file: str | None) -> Translator:
    """Return the plain translator for the form of a command.

    Args:
        words: The command, such as ``"record scale"``.
        lang: The page's language.
        job_file: The path of the file that the form edits, as the command is given it.
    """
    finder = _LabelFinder(words, Translator(lang, plain=Labels()))
    return Translator(lang, plain=Labels(job_file, of_place=finder.place, of_field=finder.field))


@dataclass(frozen=True)
class _LabelFinder:
    """Finds the labels of what the messages of one command name."""

    words: str
    t: Translator

    def place(self, key: str) -> str | None:
        """Return the label and row of a key, of a flag, or of the Python argument that stands for a flag."""
        if ", " in key:
            return ", ".join(self.place(part) or part for part in key.split(", "))
        return self._whole_key(key) or self._flag(key)

    def field(self, name: str, near: str) -> str | None:
        """Return the label of a field that a message about the key `near` calls by its last name.

        A message may also name fields that go together (``area_load + area``), or one with its value.
        """
        if " + " in name:
            return " + ".join(self.field(part, near) or part for part in name.split(" + "))
        name = name.partition(" = ")[0]
        if "." in name or name.startswith("--"):
            return self.place(name)
        return self._beside(name, near) or self._flag(name) or self._anywhere(name)

    def _commands(self) -> tuple[str, ...]:
        return (self.words, *_ALSO_READS.get(self.words, ()))

    def _whole_key(self, key: str) -> str | None:
        for words in self._commands():
            label = label_of(words, key, self.t)
            if label:
                return label
        return None

    def _flag(self, name: str) -> str | None:
        flag = flag_of_argument(name, flags_of(commands_by_words()[self.words]))
        if flag is None:
            return None
        return label_of(self.words, flag, self.t)

    def _beside(self, name: str, near: str) -> str | None:
        """Return the label of the key `name` in the table `near`, or else in a table around it."""
        table = near
        while table:
            label = self._whole_key(f"{table}.{name}")
            table_label = self._whole_key(table)
            if label and table_label:
                return label.removeprefix(table_label).lstrip(":, ")
            table = table.rpartition(".")[0]
        return self._whole_key(name)

    def _anywhere(self, name: str) -> str | None:
        """Return the label of the outermost key called `name`."""
        waiting: list[shapes.Shape | None] = [job_shape(words) for words in self._commands()]
        while waiting:
            shape = waiting.pop(0)
            match shape:
                case shapes.Table() if name in shape.keys:
                    return key_label(shape, name, self.t).name
                case shapes.Table():
                    waiting += [key.shape for key in shape.keys.values()]
                case shapes.Tables() | shapes.Named() | shapes.Several() | shapes.PerDirection():
                    waiting.append(shape.item)
                case shapes.Either():
                    waiting += shape.ways
        return None
