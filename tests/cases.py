"""The five simulated arches: a project folder and the true answer for each. Nothing here was measured."""

from pathlib import Path

ROOT = Path(__file__).parent.parent
CASES = ROOT / "tests" / "data" / "cases"
NAMES = ("wide-arch", "uneven-fill", "semicircle", "large-deflection", "faulty-sensors")


def project_folder(name):
    """The wide arch is the demo, so its project lives in the package."""
    return ROOT / "soilshell" / "demo" / "arch" if name == "wide-arch" else CASES / name / "project"


def truth_file(name):
    return CASES / name / "truth.csv"
