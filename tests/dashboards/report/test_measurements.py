"""The tables of readings and movements, the job number and the logo."""

import io
import math

import pytest
from PIL import Image
from pypdf import PdfReader

from tests.pdf import Read, report
from tests.sites import GAUGES


def test_each_reading_stands_beside_its_factor_and_each_target_beside_its_movement(ring, no_charts):
    ring.edit("gauges.csv", "crest,microstrain,1", "crest,digits,0.391")
    ring.edit("gauges.csv", "valley,microstrain,1", "valley,hz,4.062")
    ring.write("instruments.csv", "channel,band,kind,s_m,unit,factor\nCELL,B1,pressure,9.4,mV,2.5\n")
    ring.phases(("baseline", 0, 6, 0, 0), ("lift-01", 12, 18, 7, 7))
    hz = math.sqrt(1000**2 - 200 * 1000 / 4.062)
    rows = [(hour, *[1000] * 10, 4) for hour in range(6)] + [
        (hour, 488.5, hz, *[800] * 8, 14) for hour in range(12, 18)
    ]
    ring.log(rows, channels=[*GAUGES, "CELL"])
    ring.survey(1)
    ring.survey(13, TOP=(0.5, 0, -1.2), L=None)
    ring.ok("import")
    pdf = report(ring)
    for row in (
        "G1C 3.14 crest digits 0.391 1000 488 -200 µε",
        "G1V 3.14 valley Hz 4.062 1000.00 975.07 -200 µε",
        "G5V 15.71 valley µε 1 1000.0 800.0 -200 µε",
        "CELL 9.40 pressure cell mV 2.5 4.00 14.00 25.0 kPa",
        "TOP 9.42 1006.0005 5000.0000 105.9988 0.5 -1.2 -1.2",
        "L 3.14 – – – – – – Not surveyed.",
    ):
        assert row in pdf


@pytest.mark.parametrize(
    ("logo", "images", "words"),
    [("logo.jpg", 1, ""), ("gone.png", 0, "was not found"), ("gauges.csv", 0, "cannot be read")],
)
def test_the_job_number_is_on_every_page_and_a_bad_logo_does_not_stop_the_report(ring, no_charts, logo, images, words):
    Image.new("CMYK", (2000, 300)).save(ring.path / "logo.jpg")
    ring.settings(f'[report]\njob_number = "#24/117 *a*"\nlogo = "{logo}"')
    ring.log_strain(0, 2, 0)
    ring.ok("import")
    done = ring.ok("report", "--output", ring.path / "out.pdf")
    content = (ring.path / "out.pdf").read_bytes()
    assert all("Job #24/117 *a*" in page for page in Read(content).pages)
    assert len(PdfReader(io.BytesIO(content)).pages[0].images) == images
    assert words in Read(content) and words in done.err
