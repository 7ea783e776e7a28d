"""Borehole logs and what they say of the ground."""
