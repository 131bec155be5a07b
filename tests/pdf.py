"""A report, read back with pypdf."""

import io
import re

from pypdf import PdfReader

from dashboards.report import report_pdf
from monitor.site import Site


def squeezed(text):
    """Lines break where they will."""
    return re.sub(r"\s+", "", text)


class Read:
    def __init__(self, pdf):
        self.pages = [page.extract_text() for page in PdfReader(io.BytesIO(pdf)).pages]

    def __contains__(self, words):
        return squeezed(words) in squeezed("".join(self.pages))


def report(folder, phase=None):
    with Site(folder.path) as site:
        return Read(report_pdf(site, phase))
