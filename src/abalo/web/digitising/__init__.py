"""The page on which a map's picture is clicked into the two tables that ``abalo zoning georeference`` reads."""
