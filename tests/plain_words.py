"""Finds the words of the command line and of the files in a text that the page shows."""

import re

_COMMAND_LINE_WORD = re.compile(
    r"""
    (?<![\w-])--[a-z][a-z-]*                    # a flag
    | \b[a-z][a-z0-9]*(?:_[a-z0-9]+)+\b(?!\.\w)  # a key in snake case, but not the name of a file
    | \[+[a-z]+\]+                              # a table of TOML
    | \b[a-z]+\[\d+\]                           # an entry of a list
    | \b(?:site|design|plan|frame|method|history|analysis|materials)\.(?!toml|csv|json)[a-z]+
    | \b[a-z]{3,}\ =\ (?:["\[]|true|false)      # a line of TOML
    | \b(?:nbr15421|asce7|ec8):\w+              # the id of an edition
    | \babalo\ [a-z]+                           # a command
    """,
    re.VERBOSE,
)


def command_line_words(text):
    """Return each flag, key, table, line of TOML, edition's id and command in a text."""
    return _COMMAND_LINE_WORD.findall(text)
