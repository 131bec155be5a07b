"""Completes a sign-in from the provider's UserInfo endpoint.

Streamlit reads only the ID token, but Okta and Authelia say only at that endpoint whether an address is verified.
"""

import logging
from collections.abc import Mapping
from typing import Any

log = logging.getLogger("soilshell.dashboard")


def ask_when_needed() -> None:
    """Extends the Authlib client on which Streamlit builds its own. Streamlit has no setting for this."""
    from authlib.integrations import starlette_client

    class Client(starlette_client.StarletteOAuth2App):  # type: ignore[misc]
        async def authorize_access_token(self, request: Any, **options: Any) -> Any:
            token = await super().authorize_access_token(request, **options)
            claims = token.get("userinfo")
            if claims and not {"email", "email_verified"} <= claims.keys():
                try:
                    if (await self.load_server_metadata()).get("userinfo_endpoint"):
                        token["userinfo"] = completed(claims, await self.userinfo(token=token))
                except Exception as error:  # a person who is listed by their id can still sign in
                    log.warning("The provider's UserInfo endpoint gave no answer (%s).", type(error).__name__)
            return token

    starlette_client.StarletteOAuth2App = Client


def completed(claims: Mapping[str, Any], user_info: Mapping[str, Any]) -> dict[str, Any]:
    """The ID token's claims, with the address and its flag from UserInfo if that speaks of the same account.

    The two are taken together, so that the flag of one address never vouches for another.
    """
    if user_info.get("sub") != claims.get("sub") or "email" not in user_info:
        return dict(claims)
    address = {"email": user_info["email"], "email_verified": user_info.get("email_verified")}
    return {"name": user_info.get("name"), **claims, **address}
