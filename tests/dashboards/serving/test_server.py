"""Starting the dashboard. Nothing here listens on any address but 127.0.0.1: the guard is tested on its own."""

import json
import os
import socket
import subprocess
import sys
from unittest import mock

import pytest

from dashboards.serving import server
from monitor.errors import InputError
from monitor.project.folder import load_project
from tests.browser import free_port, served
from tests.sites import Folder, wait_for

PROVIDER = {
    "SOILSHELL_OIDC_ISSUER": "https://login.example.com",
    "SOILSHELL_OIDC_CLIENT_ID": "soilshell",
    "SOILSHELL_OIDC_CLIENT_SECRET": "a-client-secret",
}
PUBLIC = {"SOILSHELL_PUBLIC_URL": "https://arch.example.com"}
LISTS = '[access]\neditors = ["anna@example.com"]'
ELSEWHERE = ["0.0.0.0", "::", "192.0.2.7", "arch.example.com", "127.0.0.1.example.com", "0", "127.1"]


@pytest.fixture(autouse=True)
def no_sign_in(monkeypatch):
    for name in (*PROVIDER, *PUBLIC):
        monkeypatch.delenv(name, raising=False)


def guard(ring, address, environment=(), behind_proxy=False):
    with mock.patch.dict(os.environ, environment):
        server.check_guard(load_project(ring.path), address, behind_proxy=behind_proxy)


def answers(port):
    try:
        socket.create_connection(("127.0.0.1", port), 2).close()
    except OSError:
        return False
    return True


@pytest.mark.parametrize("address", ELSEWHERE)
def test_another_address_needs_sign_in_or_a_proxy(ring, address):
    with pytest.raises(InputError, match=r"anyone who can reach.*--behind-proxy"):
        guard(ring, address)
    guard(ring, address, behind_proxy=True)
    ring.settings(LISTS)
    guard(ring, address, PROVIDER | PUBLIC)


def test_the_guard_comes_before_any_socket_or_process(ring):
    with (
        mock.patch.object(server, "_check_port", side_effect=AssertionError),
        mock.patch.object(server, "_Child", side_effect=AssertionError),
        pytest.raises(InputError, match=r"--address 0\.0\.0\.0"),
        server.serving(load_project(ring.path), "0.0.0.0", 8501),
    ):
        pass


@pytest.mark.parametrize("behind_proxy", [False, True])
@pytest.mark.parametrize(
    ("lists", "environment", "cause"),
    [
        (LISTS, PUBLIC, "no sign-in provider"),
        ("", PROVIDER | PUBLIC, "nobody is listed"),
        ("[access]\nviewers = []", PROVIDER | PUBLIC, "nobody is listed"),
        (LISTS, PROVIDER | PUBLIC | {"SOILSHELL_OIDC_CLIENT_SECRET": " "}, "CLIENT_SECRET: not set"),
        ("", {"SOILSHELL_OIDC_CLIENT_ID": "soilshell"}, "only partly"),
        (LISTS, PROVIDER | PUBLIC | {"SOILSHELL_OIDC_ISSUER": "http://login.example.com"}, "unencrypted"),
        (LISTS, PROVIDER | PUBLIC | {"SOILSHELL_OIDC_ISSUER": "a-client-secret"}, "not a plain web address"),
        (LISTS, PROVIDER | {"SOILSHELL_PUBLIC_URL": "https://example.com/arch"}, "under a path"),
    ],
)
def test_half_a_set_up_is_refused_even_on_this_machine(ring, lists, environment, cause, behind_proxy):
    ring.settings(lists)
    with pytest.raises(InputError, match=cause) as refusal:
        guard(ring, "127.0.0.1", environment, behind_proxy)
    assert "a-client-secret" not in str(refusal.value)


def test_a_public_name_needs_a_guard_too_and_sign_in_needs_the_name(ring):
    with pytest.raises(InputError, match="SOILSHELL_PUBLIC_URL: anyone"):
        guard(ring, "127.0.0.1", PUBLIC)
    with pytest.raises(InputError, match="it is empty"):
        guard(ring, "", behind_proxy=True)
    ring.settings(LISTS)
    with pytest.raises(InputError, match="SOILSHELL_PUBLIC_URL: not set"):
        guard(ring, "192.0.2.7", PROVIDER)


def test_a_port_in_use_is_a_clear_error(ring):
    with socket.create_server(("127.0.0.1", 0)) as holder:
        port = holder.getsockname()[1]
        with (
            pytest.raises(InputError, match=f"port {port}: it is already in use"),
            server.serving(load_project(ring.path), "127.0.0.1", port),
        ):
            pass


def test_the_parent_does_not_import_streamlit():
    script = "import sys, dashboards.serving.server, dashboards.report; sys.exit('streamlit' in sys.modules)"
    assert subprocess.run([sys.executable, "-P", "-c", script]).returncode == 0


# Any use of the network ends the process, so the foreign origin below can set off no look-up even if our setting fails.
SETTINGS_SCRIPT = """
import json, os, sys
sys.addaudithook(lambda event, _: event in ("socket.connect", "socket.getaddrinfo", "socket.sendto") and os._exit(9))
from dashboards.serving import server
from dashboards.serving import server_process
url = "http://127.0.0.1:8501"
server_process.configure("127.0.0.1", 8501, url, server.allowed_hosts("127.0.0.1", url, behind_proxy=False))
from streamlit import config
from streamlit.web.server.starlette.starlette_websocket import _is_origin_allowed
found = {name: config.get_option(name) for name in sys.argv[1:]}
found["own page"] = _is_origin_allowed("http://localhost:8501", "localhost:8501")
found["foreign page"] = _is_origin_allowed("https://other.invalid", "127.0.0.1:8501")
found["foreign name"] = _is_origin_allowed("http://other.invalid:8501", "other.invalid:8501")
print(json.dumps(found))
"""
USERS_CONFIG = """
browser.gatherUsageStats = true
client.showErrorDetails = "full"
client.toolbarMode = "developer"
server.headless = false
server.showEmailPrompt = true
server.fileWatcherType = "poll"
server.enableCORS = false
server.baseUrlPath = "elsewhere"
server.trustedUserHeaders = { "X-Mail" = "email" }
"""


def test_a_users_streamlit_config_undoes_nothing_and_no_address_is_looked_up(tmp_path):
    (tmp_path / ".streamlit").mkdir()
    (tmp_path / ".streamlit" / "config.toml").write_text(USERS_CONFIG)
    expected = {
        "server.address": "127.0.0.1",
        "browser.gatherUsageStats": False,
        "client.showErrorDetails": "none",
        "client.toolbarMode": "minimal",
        "server.headless": True,
        "server.showEmailPrompt": False,
        "server.fileWatcherType": "none",
        "server.enableCORS": True,
        "server.baseUrlPath": "",
        "server.trustedUserHeaders": {},
    }
    home = {"HOME": str(tmp_path), "USERPROFILE": str(tmp_path), "STREAMLIT_BROWSER_GATHER_USAGE_STATS": "true"}
    command = [sys.executable, "-P", "-c", SETTINGS_SCRIPT, *expected]
    done = subprocess.run(command, cwd=tmp_path, env=os.environ | home, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout) == expected | {"own page": True, "foreign page": False, "foreign name": False}


def test_it_starts_from_an_awkward_folder_and_does_not_outlive_a_killed_parent(tmp_path):
    folder = Folder.ring(tmp_path / "Łuk nad drogą 7")
    for package in ("monitor", "migrations", "dashboards", "streamlit"):
        (folder.path / package).mkdir()
        folder.write(f"{package}/__init__.py", "raise SystemExit('the working folder was imported')")
    with served(folder.path, "--no-worker", cwd=folder.path) as running:
        assert answers(running.port)
        running.process.kill()
        wait_for(lambda: not answers(running.port), "the child to end", 30)


def test_a_child_that_dies_is_started_again_but_not_for_ever(ring, monkeypatch, caplog):
    started, start = [], subprocess.Popen

    def noting(*words, **options):
        started.append(start(*words, **options))
        return started[-1]

    monkeypatch.setattr(server.subprocess, "Popen", noting)
    monkeypatch.setattr(server, "MOST_RESTARTS", 1)
    port = free_port()
    with server.serving(load_project(ring.path), "127.0.0.1", port) as url:
        assert url == f"http://127.0.0.1:{port}"
        started[0].kill()
        wait_for(lambda: len(started) == 2 and answers(port), "a second child")
        started[1].kill()
        wait_for(lambda: "stays down" in caplog.text, "the giving up")
    assert len(started) == 2


def test_leaving_stops_the_child_and_no_secret_is_on_its_command_line(ring, monkeypatch):
    ring.settings(LISTS)
    port, provider = free_port(), PROVIDER | {"SOILSHELL_OIDC_ISSUER": "http://127.0.0.1:9"}
    with (
        mock.patch.dict(os.environ, provider),
        mock.patch.object(server.subprocess, "Popen", wraps=subprocess.Popen) as start,
        server.serving(load_project(ring.path), "127.0.0.1", port),
    ):
        assert answers(port)
    assert not answers(port)
    command, environment = " ".join(start.call_args.args[0]), start.call_args.kwargs["env"]
    assert environment["SOILSHELL_PROJECT"] == str(ring.path.resolve())
    assert "a-client-secret" not in command and environment["STREAMLIT_SERVER_COOKIE_SECRET"] not in command


def test_a_child_that_cannot_start_is_an_error_and_not_a_wait(ring, monkeypatch, tmp_path):
    (tmp_path / "streamlit.py").write_text("raise SystemExit(7)")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    with (
        pytest.raises(InputError, match=r"stopped as it started \(code 7\)"),
        server.serving(load_project(ring.path), "127.0.0.1", free_port()),
    ):
        pass
