"""Hirosawa's first level of screening, on a whole stock of buildings at once."""
