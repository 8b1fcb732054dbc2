"""A real browser, as fixtures."""

import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

_PROGRAMS = {
    "chromium": ("chromium", "chromium-browser", "google-chrome"),
    "firefox": ("firefox-esr", "firefox"),
}

expect.set_options(timeout=30_000)


def pytest_addoption(parser):
    parser.addoption("--browser", choices=_PROGRAMS, default="chromium", help="for the page")


# Not for the session: Playwright keeps an event loop running, and other tests start their own.
@pytest.fixture(scope="module")
def browser(pytestconfig):
    name = pytestconfig.getoption("browser")
    if not (path := next(filter(None, map(shutil.which, _PROGRAMS[name])), None)):
        pytest.skip(f"{name} is not on PATH, so the page is not tested in a browser")
    with sync_playwright() as playwright:
        if name == "firefox":  # This channel drives an unpatched Firefox, by WebDriver BiDi.
            yield playwright.firefox.launch(executable_path=path, channel="moz-firefox")
        else:
            flags = ["--no-proxy-server", "--disable-gpu", "--disable-software-rasterizer"]
            yield playwright.chromium.launch(executable_path=path, args=flags)


@pytest.fixture(scope="module")
def only_tab(browser):
    """One tab serves all tests of a module, as each new one takes a second to start."""
    return browser.new_page()


@pytest.fixture
def tab(only_tab):
    """An empty tab. The test fails if a script throws, or the page breaks its security policy."""
    faults = []

    def hear_error(error):
        faults.append(error.stack)

    def hear_message(message):
        # The browser also logs each refusal of the API, which the page handles.
        if message.type == "error" and not message.text.startswith("Failed to load resource"):
            faults.append(message.text)

    only_tab.goto("about:blank")
    only_tab.set_viewport_size({"width": 1280, "height": 900})
    only_tab.on("pageerror", hear_error)
    only_tab.on("console", hear_message)
    yield only_tab
    only_tab.unroute_all(behavior="ignoreErrors")
    only_tab.remove_listener("pageerror", hear_error)
    only_tab.remove_listener("console", hear_message)
    assert not faults


@pytest.fixture
def page(tab, service):
    tab.goto(service.url)
    return tab
