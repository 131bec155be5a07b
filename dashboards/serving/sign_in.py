"""The sign-in provider's settings, and who may do what. Streamlit is not imported here."""

import ipaddress
import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from urllib.parse import urlsplit

from monitor.errors import InputError
from monitor.project.settings import Access

ISSUER, CLIENT_ID, CLIENT_SECRET = "SOILSHELL_OIDC_ISSUER", "SOILSHELL_OIDC_CLIENT_ID", "SOILSHELL_OIDC_CLIENT_SECRET"
PUBLIC_URL = "SOILSHELL_PUBLIC_URL"
DISCOVERY = "/.well-known/openid-configuration"
LISTS = "project.toml, key access"


@dataclass(frozen=True)
class Provider:
    metadata_url: str
    client_id: str
    client_secret: str = field(repr=False)


@dataclass(frozen=True)
class Visitor:
    name: str  # empty where there is no sign-in
    may_edit: bool


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"


def _variable(name: str) -> str:
    return os.environ.get(name, "").strip()


def _web_address(name: str) -> str:
    """A message names the variable and never its value, which may be a secret in the wrong place."""
    try:
        parts = urlsplit(_variable(name))
        usable = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
    except ValueError:
        usable = False
    if not usable or parts.username or parts.query or parts.fragment:
        raise InputError(name, "this is not a plain web address", "Write it like https://name.example.com")
    return parts.geturl().rstrip("/")


def public_url() -> str | None:
    """Where people open the dashboard, spelt as a browser spells an origin."""
    if not _variable(PUBLIC_URL):
        return None
    parts = urlsplit(_web_address(PUBLIC_URL))
    if parts.path:
        raise InputError(PUBLIC_URL, "the dashboard cannot be served under a path", "Give it a host name of its own.")
    return f"{parts.scheme}://{parts.netloc.lower().removesuffix(':443' if parts.scheme == 'https' else ':80')}"


def provider() -> Provider | None:
    """None only if none of its variables is set."""
    missing = [name for name in (ISSUER, CLIENT_ID, CLIENT_SECRET) if not _variable(name)]
    if len(missing) == 3:
        return None
    if missing:
        raise InputError(" and ".join(missing), "not set, so sign-in is only partly set up", "See docs/access.md.")
    issuer = _web_address(ISSUER)
    if issuer.startswith("http:") and not is_loopback(urlsplit(issuer).hostname or ""):
        raise InputError(ISSUER, "the client secret would cross the network unencrypted", "Use the https address.")
    return Provider(issuer.removesuffix(DISCOVERY) + DISCOVERY, _variable(CLIENT_ID), _variable(CLIENT_SECRET))


def needs_sign_in(lists: Access) -> bool:
    """Half a set-up is an error, never an open door."""
    listed, provided = bool(lists.viewers or lists.editors), provider() is not None
    if listed and not provided:
        remedy = f"Set {ISSUER}, {CLIENT_ID} and {CLIENT_SECRET} and start again, or remove the lists."
        raise InputError(LISTS, "people are listed, but there is no sign-in provider to tell who is who", remedy)
    if provided and not listed:
        remedy = 'Add [access] with editors = ["name@example.com"] or viewers = [...].'
        raise InputError(LISTS, "a sign-in provider is set, but nobody is listed", remedy)
    return listed


def verified_email(claims: Mapping[str, object]) -> str:
    """Empty unless the provider vouches for the address. Some providers send the flag as text."""
    email, verified = claims.get("email"), claims.get("email_verified")
    return email if isinstance(email, str) and (verified is True or verified == "true") else ""


def visitor_with(claims: Mapping[str, object], lists: Access) -> Visitor | None:
    """The listed person whom an ID token names, by verified e-mail address or by the provider's subject id."""
    email, subject = verified_email(claims), str(claims.get("sub") or "")

    def listed_in(entries: tuple[str, ...]) -> bool:
        # Bytes fold ASCII case alone; as text, the Kelvin sign would match a "k".
        return any(
            entry.encode().lower() == email.encode().lower() if "@" in entry else entry == subject for entry in entries
        )

    if not listed_in(lists.viewers + lists.editors):
        return None
    name = email or f"{claims.get('name') or 'account'} ({subject})"
    return Visitor(name, listed_in(lists.editors))
