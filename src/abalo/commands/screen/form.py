"""The form of `abalo screen`."""

from abalo.commands.forms import Form

FORMS = {"screen": Form(is_quick=True, code_key="--code")}
