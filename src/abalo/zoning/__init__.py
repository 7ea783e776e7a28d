"""Zoning maps, and the acceleration that they give a place."""
