"""The translator of a step's page, which names fields by their labels and never by their keys."""

from abalo.core.language import Labels, Translator


def translator_for(words: str, lang: str, job_file: str | None) -> Translator:
    """Return the plain translator for the form of a command.

    Args:
        words: The command, such as ``"record scale"``.
        lang: The page's language.
        job_file: The path of the file that the form edits, as the command is given it.
    """
    return Translator(lang, plain=Labels(job_file))
