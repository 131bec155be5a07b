"""Starts the dashboard as a child process, keeps it running, and stops it. Streamlit is not imported here."""

import errno
import http.client
import logging
import os
import secrets
import socket
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from urllib.parse import urlsplit

from dashboards.serving import sign_in
from monitor.errors import InputError
from monitor.project.folder import Project

START_PATIENCE_S = 120
STOP_PATIENCE_S = 10
MOST_RESTARTS, RESTART_WINDOW_S = 5, 600
WILDCARDS = {"0.0.0.0": "127.0.0.1", "::": "::1"}  # each with an address at which it answers

log = logging.getLogger("soilshell.dashboard")


@contextmanager
def serving(project: Project, address: str, port: int, *, behind_proxy: bool = False) -> Iterator[str]:
    """The URL of the running dashboard."""
    address = "127.0.0.1" if address.lower() == "localhost" else address.strip("[]")
    check_guard(project, address, behind_proxy=behind_proxy)
    _check_port(address, port)
    host = WILDCARDS.get(address, address)
    url = sign_in.public_url() or f"http://{f'[{host}]' if ':' in host else host}:{port}"
    # -P keeps the working folder, which may hold a `monitor` or `migrations` of its own, off the import path.
    command = [sys.executable, "-P", "-m", "dashboards.serving.server_process", address, str(port), url]
    child = _Child([*command, *allowed_hosts(address, url, behind_proxy=behind_proxy)], _environment(project))
    try:
        child.wait_until_answering(host, port)
        child.keep_running()
        yield url
    finally:
        child.stop()


def check_guard(project: Project, address: str, *, behind_proxy: bool) -> None:
    """Refuses to show the project beyond this machine with nothing in front of it."""
    signing_in, public_url = sign_in.needs_sign_in(project.settings.access), sign_in.public_url()
    if not address.strip():
        raise InputError("--address", "it is empty", "Give an address such as 127.0.0.1.")
    if not signing_in and not behind_proxy:
        remedy = "Set up sign-in (docs/access.md), or give --behind-proxy if a proxy admits only the right people."
        cause = "anyone who can reach that address could read and change the project"
        if not sign_in.is_loopback(address):
            raise InputError(f"--address {address}", cause, remedy)
        if public_url and not sign_in.is_loopback(urlsplit(public_url).hostname or ""):
            raise InputError(sign_in.PUBLIC_URL, cause, remedy)
    if signing_in and not public_url and (behind_proxy or not sign_in.is_loopback(address)):
        cause = "not set, so the provider cannot send people back after they sign in"
        raise InputError(sign_in.PUBLIC_URL, cause, "Set it to the address at which people open the dashboard.")


def allowed_hosts(address: str, url: str, *, behind_proxy: bool) -> list[str]:
    """The names it answers to, so that a web page cannot reach it by pointing a name of its own at this machine."""
    return ["*"] if behind_proxy else sorted({"localhost", "127.0.0.1", address, urlsplit(url).hostname or address})


def _check_port(address: str, port: int) -> None:
    try:
        socket.create_server((address, port), family=socket.AF_INET6 if ":" in address else socket.AF_INET).close()
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            remedy = "Stop the program that holds it, which may be another soilshell, or give another --port."
            raise InputError(f"port {port}", "it is already in use", remedy) from None
        remedy = "Give an --address that this machine has, and a --port above 1023."
        raise InputError(f"{address}, port {port}", f"cannot be listened on ({error.strerror})", remedy) from None


def _environment(project: Project) -> dict[str, str]:
    """The cookie's key is made here, so that people stay signed in when the child is started again."""
    inherited = {name: value for name, value in os.environ.items() if not name.upper().startswith("STREAMLIT_")}
    return inherited | {"SOILSHELL_PROJECT": str(project.folder), "STREAMLIT_SERVER_COOKIE_SECRET": secrets.token_hex()}


def _answers(host: str, port: int) -> bool:
    """By http.client, which no proxy variable can send elsewhere."""
    try:
        with closing(http.client.HTTPConnection(host, port, timeout=2)) as connection:
            connection.request("GET", "/_stcore/health")
            return connection.getresponse().status == http.client.OK
    except (OSError, http.client.HTTPException):
        return False


class _Child:
    """It lives as long as the pipe to its standard input is open, and that closes however this process ends."""

    def __init__(self, command: list[str], environment: dict[str, str]) -> None:
        self._command, self._environment = command, environment
        self._stopping = threading.Event()
        self._watch = threading.Thread(target=self._restart_when_dead, name="dashboard", daemon=True)
        self._process = self._start()

    def _start(self) -> subprocess.Popen[bytes]:
        """In a process group of its own, so that Ctrl-C reaches the parent alone and is not taken for a crash."""
        return subprocess.Popen(
            self._command,
            env=self._environment,
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )

    def wait_until_answering(self, host: str, port: int) -> None:
        deadline = time.monotonic() + START_PATIENCE_S
        while not _answers(host, port):
            if (code := self._process.poll()) is not None:
                raise InputError("The dashboard", f"it stopped as it started (code {code})", "See the lines above.")
            if time.monotonic() > deadline:
                remedy = "Check that no firewall blocks the port, and start again."
                raise InputError("The dashboard", f"it did not answer within {START_PATIENCE_S} s", remedy)
            time.sleep(0.1)

    def keep_running(self) -> None:
        self._watch.start()

    def _restart_when_dead(self) -> None:
        restarts: list[float] = []
        while not self._stopping.wait(0.5):
            if (code := self._process.poll()) is None:
                continue
            restarts = [then for then in restarts if time.monotonic() - then < RESTART_WINDOW_S]
            if len(restarts) >= MOST_RESTARTS:
                log.error("The dashboard keeps stopping (code %s) and stays down until soilshell is restarted.", code)
                return
            log.warning("The dashboard stopped (code %s). Starting it again.", code)
            restarts.append(time.monotonic())
            self._end_process()
            self._process = self._start()

    def _end_process(self) -> None:
        try:
            self._process.communicate(timeout=STOP_PATIENCE_S)  # closes the pipe
        except subprocess.TimeoutExpired:
            self._process.kill()
            self._process.wait()

    def stop(self) -> None:
        self._stopping.set()
        if self._watch.is_alive():
            self._watch.join()
        self._end_process()
