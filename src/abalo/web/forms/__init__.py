"""The forms that are made from the declarations of the commands."""
