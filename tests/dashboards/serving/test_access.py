"""Who gets in. The browser tests sign in at a provider that they start on 127.0.0.1."""

from unittest import mock

import pytest
from hypothesis import given
from hypothesis import strategies as st

from dashboards.serving import access
from dashboards.serving.sign_in import Visitor, public_url, verified_email, visitor_with
from dashboards.serving.user_info import completed
from monitor.errors import InputError
from monitor.project.folder import load_project
from monitor.project.settings import Access
from tests.browser import browser_path, chromium, new_page, served
from tests.dashboards.serving import oidc_provider
from tests.sites import Folder

LISTED = Access(viewers=("Karol@Example.com", "id-77"), editors=("ewa@example.com",))
LISTS = '[access]\nviewers = ["karol@example.com"]\neditors = ["ewa@example.com"]\n'
ACCOUNTS = {
    "editor": {"email": "ewa@example.com", "email_verified": True},
    "viewer": {"email": "karol@example.com", "email_verified": True},
    "stranger": {"email": "eve@example.com", "email_verified": True},
    "unverified": {"email": "ewa@example.com", "email_verified": False},
}
OKTA = {"email": "karol@example.com", "user_info": ACCOUNTS["viewer"]}
PROVIDER = {
    "SOILSHELL_OIDC_ISSUER": "http://127.0.0.1:9",
    "SOILSHELL_OIDC_CLIENT_ID": "soilshell",
    "SOILSHELL_OIDC_CLIENT_SECRET": "a-client-secret",
}


@pytest.mark.parametrize(
    ("claims", "expected"),
    [
        (ACCOUNTS["editor"], Visitor("ewa@example.com", True)),
        (ACCOUNTS["viewer"], Visitor("karol@example.com", False)),
        ({"email": "EWA@example.com", "email_verified": "true"}, Visitor("EWA@example.com", True)),
        ({"sub": "id-77", "name": "Jan", "email": "ewa@example.com"}, Visitor("Jan (id-77)", False)),
        (ACCOUNTS["stranger"], None),
        (ACCOUNTS["unverified"], None),
        ({"email": "ewa@example.com"}, None),
        ({"email": "ewa@example.com", "email_verified": "false"}, None),
        ({"email": "\N{KELVIN SIGN}arol@example.com", "email_verified": True}, None),
        ({"email": "id-77", "email_verified": True, "sub": "ewa@example.com", "name": "ewa@example.com"}, None),
        ({}, None),
    ],
)
def test_a_person_is_known_by_a_verified_address_or_by_their_id(claims, expected):
    assert visitor_with(claims, LISTED) == expected


@given(st.dictionaries(st.sampled_from(["email", "email_verified", "sub"]), st.text() | st.booleans() | st.none()))
def test_empty_lists_admit_nobody(claims):
    assert visitor_with(claims, Access()) is None


def test_the_public_address_is_spelt_as_a_browser_sends_it(monkeypatch):
    monkeypatch.setenv("SOILSHELL_PUBLIC_URL", " https://Arch.Example.com:443/ ")
    assert public_url() == "https://arch.example.com"


@pytest.fixture
def sign_in_as(monkeypatch):
    for name in PROVIDER:
        monkeypatch.delenv(name, raising=False)

    def sign_in(account):
        for name, value in PROVIDER.items():
            monkeypatch.setenv(name, value)
        claims = {"is_logged_in": True, **ACCOUNTS[account]} if account else {"is_logged_in": False}
        monkeypatch.setattr(access.st, "user", mock.Mock(get=claims.get, to_dict=lambda: claims))

    return sign_in


def test_without_sign_in_a_change_needs_a_typed_name_and_lists_close_the_door(ring, sign_in_as):
    project = load_project(ring.path)
    assert access.editor_name(project, "  Anna \n Nowak ") == "Anna Nowak"
    with pytest.raises(InputError, match="Your name"):
        access.editor_name(project, " \t")
    ring.settings(LISTS)
    assert not access.still_admitted(project)
    with pytest.raises(InputError, match="no sign-in provider"):
        access.editor_name(project, "Anna")


@pytest.mark.parametrize("account", ["viewer", "stranger", "unverified", None])
def test_only_an_editor_gets_a_name_for_the_log(ring, sign_in_as, account):
    ring.settings(LISTS)
    project = load_project(ring.path)
    sign_in_as("editor")
    assert access.editor_name(project, "Someone else") == "ewa@example.com"
    sign_in_as(account)
    with pytest.raises(InputError, match="only an editor"):
        access.editor_name(project, "ewa@example.com")


@pytest.mark.parametrize(
    "lists",
    [
        "",
        "[access]\neditors = []",
        '[access]\neditors = ["new@example.com"]\n[limits]\nmisspelt = 1',
        '[access]\neditors = ["new@example.com"]\nviewrs = []',
        '[access]\neditors = ["new@example.com"',
    ],
)
def test_an_editor_who_is_taken_off_is_out_at_once_whatever_else_the_edit_broke(ring, sign_in_as, lists):
    ring.settings(LISTS)
    last_good = load_project(ring.path)
    sign_in_as("editor")
    assert access.still_admitted(last_good)
    ring.edit("project.toml", LISTS, lists)
    with pytest.raises(InputError):
        access.editor_name(last_good, "Ewa")


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """A served ring with one open alarm: the fill is a metre higher on the left."""
    browser_path()
    folder = Folder.ring(tmp_path_factory.mktemp("access") / "ring")
    folder.settings(f"[limits]\nfill_difference_m = {{ alarm = 0.5 }}\n{LISTS}")
    folder.phases(("baseline", 0, 6, 0, 0), ("one", 10, 16, 2, 1))
    folder.ok("import")
    with (
        oidc_provider.running(ACCOUNTS | {"okta": OKTA}) as provider,
        served(folder.path, "--no-worker", env=provider.environment) as server,
        chromium() as browser,
    ):
        yield folder, server, browser
        secret = provider.client_secret
        assert secret not in server.log
    assert not [path for path in folder.path.rglob("*") if path.is_file() and secret.encode() in path.read_bytes()]


def signed_in(site, account):
    from playwright.sync_api import expect

    _, server, browser = site
    page = new_page(browser)
    page.goto(f"{server.url}/alarms")
    expect(page.get_by_text("Sign in to see this project.")).to_be_visible()
    assert "Test ring" not in page.content() and "Fill difference" not in page.content()
    page.get_by_role("button", name="Sign in").click()
    page.get_by_role("link", name=account).click()
    expect(page.get_by_role("button", name="Sign out")).to_be_visible()
    page.goto(f"{server.url}/alarms")
    return page, expect


@pytest.mark.parametrize(("account", "why"), [("stranger", "is not listed"), ("unverified", "has not verified")])
def test_a_stranger_signs_in_and_sees_nothing(site, account, why):
    page, expect = signed_in(site, account)
    expect(page.get_by_text(why)).to_be_visible()
    assert "Test ring" not in page.content() and "Fill difference" not in page.content()
    page.get_by_role("button", name="Sign out").click()
    expect(page.get_by_role("button", name="Sign in")).to_be_visible()
    page.close()


def test_an_address_may_be_verified_at_the_user_info_endpoint(site):
    page, expect = signed_in(site, "okta")
    expect(page.get_by_text("karol@example.com, viewer")).to_be_visible()
    page.close()


@pytest.mark.parametrize(
    ("user_info", "expected"),
    [
        ({"sub": "1", "email": "ewa@example.com", "email_verified": True}, "ewa@example.com"),
        ({"sub": "1", "email": "eve@example.com", "email_verified": True}, "eve@example.com"),
        ({"sub": "2", "email": "ewa@example.com", "email_verified": True}, ""),
        ({"sub": "1", "email_verified": True}, ""),
        ({"sub": "1", "email": "ewa@example.com"}, ""),
    ],
)
def test_user_info_vouches_only_for_its_own_account_and_address(user_info, expected):
    assert verified_email(completed({"sub": "1", "email": "ewa@example.com"}, user_info)) == expected


def test_a_viewer_sees_the_alarm_and_can_change_nothing(site):
    page, expect = signed_in(site, "viewer")
    expect(page.get_by_text("Fill difference").first).to_be_visible()
    expect(page.get_by_role("button", name="Acknowledge")).to_be_disabled()
    page.goto(f"{site[1].url}/data")
    expect(page.get_by_text("Only an editor can upload")).to_be_visible()
    page.close()


def test_a_page_drawn_for_an_editor_changes_nothing_once_they_are_a_viewer_and_an_editors_name_is_logged(site):
    folder, editors = site[0], 'editors = ["ewa@example.com"]'
    page, expect = signed_in(site, "editor")
    acknowledge, before = page.get_by_role("button", name="Acknowledge"), (folder.path / "project.toml").read_text()
    expect(acknowledge).to_be_enabled()
    folder.write("project.toml", before.replace(editors, "").replace("karol@", "ewa@"))
    acknowledge.click()
    expect(page.get_by_text("You are a viewer")).to_be_visible()
    assert folder.alarms("fill_difference_m")[0]["state"] == "raised"

    folder.write("project.toml", before.replace(LISTS, ""))
    page.reload()
    expect(page.get_by_text("The dashboard is closed")).to_be_visible()
    assert "Fill difference" not in page.content()

    folder.write("project.toml", before)
    page.reload()
    page.get_by_label("What was found or done").fill("Right side raised")
    acknowledge.click()
    expect(page.get_by_text("is acknowledged")).to_be_visible()
    entry = folder.rows("log", "changes")[0]
    assert (entry["who"], entry["why"]) == ("ewa@example.com", "Right side raised")
    page.close()
