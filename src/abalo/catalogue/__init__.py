"""Earthquake catalogues: their events, and how often earthquakes recur."""
