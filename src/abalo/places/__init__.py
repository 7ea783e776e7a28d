"""The gazetteer and the outlines."""
