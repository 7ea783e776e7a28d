"""The form of `abalo compare`."""

from abalo.commands.forms import Form

FORMS = {"compare": Form(is_quick=True)}
