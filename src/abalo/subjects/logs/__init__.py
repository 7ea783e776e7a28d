"""Borehole logs in tables and in AGS4 files."""
