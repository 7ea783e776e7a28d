"""Reproduces five published studies through Abalo's commands, and writes docs/validation.md."""
