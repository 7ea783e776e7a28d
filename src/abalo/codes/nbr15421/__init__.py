"""ABNT NBR 15421, editions of 2006 and 2023. Clause numbers are those of 2023."""
