"""Between flags and the arguments of the Python calls."""

from dataclasses import replace

from abalo.core.notes import InputError


def as_flag(error: InputError) -> InputError:
    """A refusal that names an argument, reworded to name its flag."""
    where = error.where
    if where is None or where.file or not where.key:
        return error
    return error.at(replace(where, key="--" + where.key.replace("_", "-")))


def split_list(text: str | None) -> list[str] | None:
    """Values between commas, or between semicolons if there is one, which frees the comma for decimals.

    >>> split_list("0.1,0.2"), split_list("0,1; 0,2")
    (['0.1', '0.2'], ['0,1', '0,2'])
    """
    if text is None:
        return None
    return [item.strip() for item in text.split(";" if ";" in text else ",") if item.strip()]
