"""A small OpenID Connect provider on 127.0.0.1. Its sign-in page is a link for each account."""

import base64
import json
import secrets
import threading
import time
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlencode, urlsplit

from joserfc import jwt
from joserfc.jwk import RSAKey

CLIENT_ID = "soilshell-test"


class Provider(ThreadingHTTPServer):
    def __init__(self, accounts):
        """`accounts` gives the claims of each account by the name of its link.

        Those under "user_info" are not in the ID token, but at the UserInfo endpoint.
        """
        super().__init__(("127.0.0.1", 0), _Requests)
        self.accounts, self.codes, self.user_info = accounts, {}, {}
        self.issuer = f"http://127.0.0.1:{self.server_port}"
        self.client_secret = secrets.token_hex(16)
        self.key = RSAKey.generate_key(2048, {"kid": "only"})

    @property
    def environment(self):
        return {
            "SOILSHELL_OIDC_ISSUER": self.issuer,
            "SOILSHELL_OIDC_CLIENT_ID": CLIENT_ID,
            "SOILSHELL_OIDC_CLIENT_SECRET": self.client_secret,
        }

    def metadata(self):
        return {
            "issuer": self.issuer,
            "authorization_endpoint": f"{self.issuer}/authorize",
            "token_endpoint": f"{self.issuer}/token",
            "userinfo_endpoint": f"{self.issuer}/userinfo",
            "jwks_uri": f"{self.issuer}/keys",
            "id_token_signing_alg_values_supported": ["RS256"],
        }

    def link(self, account, asked):
        code = secrets.token_hex(8)
        self.codes[code] = {"sub": f"id-{account}", "nonce": asked["nonce"], **self.accounts[account]}
        return (
            f'<p><a href="{asked["redirect_uri"]}?{urlencode({"code": code, "state": asked["state"]})}">{account}</a>'
        )

    def tokens(self, code):
        now = int(time.time())
        claims = {"iss": self.issuer, "aud": CLIENT_ID, "iat": now, "exp": now + 600, **self.codes.pop(code)}
        access_token = secrets.token_hex(8)
        self.user_info[f"Bearer {access_token}"] = {"sub": claims["sub"], **claims.pop("user_info", {})}
        id_token = jwt.encode({"alg": "RS256", "kid": "only"}, claims, self.key)
        return {"access_token": access_token, "token_type": "Bearer", "id_token": id_token}


class _Requests(BaseHTTPRequestHandler):
    def do_GET(self):
        provider, url = self.server, urlsplit(self.path)
        if url.path == "/.well-known/openid-configuration":
            self._send(json.dumps(provider.metadata()))
        elif url.path == "/keys":
            self._send(json.dumps({"keys": [provider.key.as_dict(private=False)]}))
        elif url.path == "/userinfo":
            self._send(json.dumps(provider.user_info[self.headers["Authorization"]]))
        elif url.path == "/authorize":
            asked = dict(parse_qsl(url.query))
            self._send("".join(provider.link(account, asked) for account in provider.accounts), "text/html")
        else:
            self.send_error(404)

    def do_POST(self):
        form = dict(parse_qsl(self.rfile.read(int(self.headers["Content-Length"])).decode()))
        client = base64.b64encode(f"{CLIENT_ID}:{self.server.client_secret}".encode()).decode()
        if self.headers["Authorization"] == f"Basic {client}" and form.get("code") in self.server.codes:
            self._send(json.dumps(self.server.tokens(form["code"])))
        else:
            self.send_error(401)

    def _send(self, text, kind="application/json"):
        self.send_response(200)
        self.send_header("Content-Type", kind)
        self.end_headers()
        self.wfile.write(text.encode())

    def log_message(self, *_):
        pass


@contextmanager
def running(accounts):
    with Provider(accounts) as provider:
        threading.Thread(target=provider.serve_forever, daemon=True).start()
        try:
            yield provider
        finally:
            provider.shutdown()
