"""The files to take into the field."""

from starlette.responses import Response

from abalo.commands.screen.make_starter import blank_workbook, survey_form
from abalo.reports.pdf import render_pdf
from abalo.web.endpoints import download
from abalo.web.state import Form, ServerState


def blank_inventory(_: ServerState, form: Form) -> Response:
    """Return the workbook to fill in, which has no buildings."""
    return download(blank_workbook(form.t))


def survey_form_pdf(_: ServerState, form: Form) -> Response:
    """Return the survey form to print."""
    return download(render_pdf(survey_form(form.t)))
