"""A real browser, and a real service for it to talk to."""

import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.harness import Service

_BROWSERS = ("chromium", "chromium-browser", "google-chrome")

expect.set_options(timeout=30_000)


# Not for the session: Playwright keeps an event loop running, and other tests start their own.
@pytest.fixture(scope="package")
def browser():
    if not (path := next(filter(None, map(shutil.which, _BROWSERS)), None)):
        pytest.skip("Chromium is not on PATH, so the page is not tested in a browser")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=["--no-proxy-server"])


@pytest.fixture(scope="package")
def service(tmp_path_factory):
    with Service(tmp_path_factory.mktemp("web")) as service:
        yield service


@pytest.fixture
def tab(browser):
    """An empty tab. The test fails if a script throws, or the page breaks its security policy."""
    faults = []

    def hear(message):
        # The browser also logs each refusal of the API, which the page handles.
        if message.type == "error" and not message.text.startswith("Failed to load resource"):
            faults.append(message.text)

    with browser.new_context(viewport={"width": 1280, "height": 900}) as context:
        tab = context.new_page()
        tab.on("pageerror", lambda error: faults.append(error.stack))
        tab.on("console", hear)
        yield tab
    assert not faults


@pytest.fixture
def page(tab, service):
    tab.goto(service.url)
    return tab
