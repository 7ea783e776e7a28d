"""The site page: the reading of a place, the map to click, and the exports."""
