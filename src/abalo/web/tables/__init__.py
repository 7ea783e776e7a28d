"""The editable tables of the forms: reading what is pasted into them."""
