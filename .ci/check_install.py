"""Installs soilshell as a user would, from a wheel and from git, and runs it from an awkward folder."""

import subprocess
import sys
import tempfile
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
sys.path.insert(0, str(ROOT))

from tests.browser import chromium, free_port, new_page  # noqa: E402


def check(requirement: object, home: Path, scratch: Path) -> None:
    scripts, work = home / ("Scripts" if sys.platform == "win32" else "bin"), scratch / "budowa łuku"
    pip = [scripts / "python", "-m", "pip", "--quiet"]
    subprocess.run([*pip, "uninstall", "--yes", "soilshell"], check=True, cwd=scratch)
    install = [*pip, "install", "--no-compile", "-c", ROOT / "constraints.txt", requirement]
    subprocess.run(install, check=True, cwd=scratch)
    for rival in ("migrations", "monitor", "ingest", "dashboards"):
        (work / rival).mkdir(parents=True)
        (work / rival / "__init__.py").write_text("raise SystemExit('a package of the working folder was imported')")
    for words in (["demo", "--no-serve"], ["report", "--project", "soilshell-demo", "--output", "raport ż.pdf"]):
        done = subprocess.run([scripts / "soilshell", *words], cwd=work, capture_output=True, encoding="utf-8")
        assert done.returncode == 0, done.stderr
    subprocess.run(
        [scripts / "python", "-c", "import soilshell; soilshell.open_project('soilshell-demo')"], check=True, cwd=work
    )
    assert (work / "raport ż.pdf").read_bytes().startswith(b"%PDF")
    serve = [scripts / "soilshell", "serve", "--project", "soilshell-demo", "--port", str(port := free_port())]
    with subprocess.Popen(serve, cwd=work, stderr=subprocess.PIPE, encoding="utf-8") as server, chromium() as browser:
        try:
            assert any("The dashboard is at" in line for line in server.stderr), "the dashboard did not start"
            page = new_page(browser)
            page.goto(f"http://127.0.0.1:{port}")
            page.locator("[data-testid=stVegaLiteChart] :is(canvas, svg.marks)").first.wait_for()
        finally:
            server.terminate()


with tempfile.TemporaryDirectory() as folder:
    subprocess.run([sys.executable, "-m", "pip", "wheel", "--quiet", "--no-deps", "-w", folder, ROOT], check=True)
    venv.create(home := Path(folder, "środowisko z spacją"), with_pip=True)  # both ways need the same libraries
    for way, requirement in (("wheel", next(Path(folder).glob("*.whl"))), ("git", f"git+{ROOT.as_uri()}")):
        (scratch := Path(folder, way)).mkdir()
        check(requirement, home, scratch)
        print(f"Installed from {way}: the demo, the report and the dashboard work.")
