"""The child that `dashboards.serving.server` starts: Streamlit on app.py, with our settings and no others."""

import gc
import importlib
import os
import pkgutil
import signal
import sys
import threading
import time
from pathlib import Path
from typing import Any

from dashboards.serving import sign_in, user_info

APP = Path(__file__).parent.with_name("app.py")
GRACE_S = 3
SLOW_TO_LOAD = ("dashboards.figures", "monitor.listings", "monitor.reference")  # with every module in them
NEW_OBJECTS_A_COLLECTION = 50_000  # with Python's 700, reading years of results is mostly collecting garbage
SETTINGS = {
    "browser.gatherUsageStats": False,
    "client.showErrorDetails": "none",
    "client.showErrorLinks": False,
    "client.toolbarMode": "minimal",
    "global.developmentMode": False,
    "logger.hideWelcomeMessage": True,
    "logger.level": "warning",
    "runner.magicEnabled": False,
    "runner.postScriptGC": False,  # a full collection after every run would be most of a page's time
    "secrets.files": [],
    "server.enableAgentApi": False,
    "server.enableCORS": True,
    "server.enableXsrfProtection": True,
    "server.fileWatcherType": "none",
    "server.headless": True,
    "server.showEmailPrompt": False,
    "theme.base": "light",  # the charts' colours are chosen for a white page
    "theme.primaryColor": "#0072B2",
}


def configure(address: str, port: int, url: str, hosts: list[str]) -> dict[str, Any]:
    """Sets Streamlit up in this process, and returns the options."""
    from streamlit import config, net_util, secrets
    from streamlit.web import bootstrap

    # Streamlit has no setting for either. A user's config.toml could undo the door (`trustedUserHeaders` lets a
    # request name its own user), and a foreign Origin header sets off a look-up of this machine's public address.
    config.get_config_files = lambda file_name: []
    net_util.get_external_ip = net_util.get_internal_ip = lambda: None  # type: ignore[assignment]
    place = {"server.address": address, "server.port": port}
    options = SETTINGS | place | {"server.allowedHosts": hosts, "server.corsAllowedOrigins": [url]}
    bootstrap.load_config_options(options)
    if provider := sign_in.provider():
        auth = {
            "redirect_uri": f"{url}/oauth2callback",
            "cookie_secret": config.get_option("server.cookieSecret"),
            "server_metadata_url": provider.metadata_url,
            "client_id": provider.client_id,
            "client_secret": provider.client_secret,
        }
        secrets.merge_programmatic_secrets({"auth": auth})
        user_info.ask_when_needed()
    return options


def _end_with_parent() -> None:
    """The pipe is moved off standard input, since on Windows a read that waits there blocks the loading of DLLs."""
    pipe = os.dup(0)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)

    def wait() -> None:
        os.read(pipe, 1)
        signal.raise_signal(signal.SIGTERM)
        time.sleep(GRACE_S)
        os._exit(0)

    threading.Thread(target=wait, name="parent", daemon=True).start()


def main(address: str, port: str, url: str, *hosts: str) -> None:
    _end_with_parent()
    from streamlit.web import bootstrap

    for package in SLOW_TO_LOAD:  # now, so that the first visitors do not wait for them
        for module in pkgutil.iter_modules(importlib.import_module(package).__path__):
            importlib.import_module(f"{package}.{module.name}")
    gc.set_threshold(NEW_OBJECTS_A_COLLECTION)
    bootstrap.run(str(APP), False, [], configure(address, int(port), url, list(hosts)))


if __name__ == "__main__":
    main(*sys.argv[1:])
