"""The page of `abalo screen`: the lists of buildings, their sheets, and the files to take into the field."""
