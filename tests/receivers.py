"""A mail server and a webhook on 127.0.0.1, which a test can take down and bring back."""

import email
import email.policy
import json
import socket
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from aiosmtpd.controller import Controller


class Receiver:
    """`notices` holds the title and body of each that arrived."""

    def __init__(self):
        with socket.socket() as probe:
            probe.bind(("127.0.0.1", 0))
            self.port = probe.getsockname()[1]
        self.notices, self.server = [], None

    @property
    def titles(self):
        return [title for title, _ in self.notices]

    def about(self, words):
        return [(title, body) for title, body in self.notices if words in body]

    def __enter__(self):
        return self

    def __exit__(self, *_):
        if self.server:
            self.stop()


class Mail(Receiver):
    refused = ()

    @property
    def url(self):
        return f"mailto://127.0.0.1:{self.port}?from=monitor@example.com&to=engineer@example.com&mode=insecure"

    def start(self):
        self.server = Controller(
            self, hostname="127.0.0.1", port=self.port, server_hostname="localhost", ready_timeout=60
        )
        self.server.start()
        return self

    def stop(self):
        self.server.stop()
        self.server = None

    async def handle_RCPT(self, server, session, envelope, address, options):
        if address in self.refused:
            return "550 No such mailbox"
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):
        self.last = email.message_from_bytes(envelope.content, policy=email.policy.default)
        self.notices.append((str(self.last["Subject"]), self.last.get_body(("plain", "html")).get_content()))
        return "250 OK"


class Webhook(Receiver):
    status = 200

    def answer(self, title):
        """The status for a notice. A test may replace this, and may take its time."""
        return self.status

    @property
    def url(self):
        return f"json://user:hunter2@127.0.0.1:{self.port}/hook"

    def start(self):
        hook = self

        class Handler(BaseHTTPRequestHandler):
            def do_POST(self):
                sent = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
                if (status := hook.answer(sent["title"])) == 200:
                    hook.notices.append((sent["title"], sent["message"]))
                self.send_response(status)
                self.end_headers()

            def log_message(self, *_):
                pass

        self.server = ThreadingHTTPServer(("127.0.0.1", self.port), Handler)
        threading.Thread(target=self.server.serve_forever, args=[0.05], daemon=True).start()
        return self

    def stop(self):
        self.server.shutdown()
        self.server.server_close()
        self.server = None


def add_recipient(folder, monkeypatch, receiver, name="engineer", level="warning"):
    monkeypatch.setenv(f"{name.upper()}_URL", receiver.url)
    folder.settings(f'[[recipients]]\nname = "{name}"\nurl_env = "{name.upper()}_URL"\nlevel = "{level}"')
