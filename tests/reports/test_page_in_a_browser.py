"""The report's page, driven in Chromium by WebDriver."""

import json
import os
import re
import shutil
import subprocess
from urllib.request import ProxyHandler, Request, build_opener

import pytest
from msgspec.structs import replace

from ceap_gui import export, load
from ceap_gui.files.resources import EXAMPLES
from ceap_gui.model import edits

CHROMIUM, DRIVER = shutil.which("chromium"), shutil.which("chromedriver")
pytestmark = pytest.mark.skipif(not (CHROMIUM and DRIVER), reason="needs chromium and chromedriver")
MARKUP = "</script><b>\"{{ 7*7 }}' &amp;"


class Browser:
    def __init__(self, port, folder):
        self.address = f"http://127.0.0.1:{port}/session"
        flags = "headless disable-gpu disable-quic no-first-run disable-background-networking"
        flags += " disable-component-update disable-sync window-size=1366,1400"
        if hasattr(os, "geteuid") and os.geteuid() == 0:
            flags += " no-sandbox"
        arguments = [*(f"--{flag}" for flag in flags.split()), f"--user-data-dir={folder}"]
        wanted = {
            "goog:chromeOptions": {"binary": CHROMIUM, "args": arguments},
            "goog:loggingPrefs": {"browser": "ALL"},
        }
        self.address += "/" + self.ask("", {"capabilities": {"alwaysMatch": wanted}})["sessionId"]

    def ask(self, path, body=None, method=None):
        request = Request(
            self.address + path, None if body is None else json.dumps(body).encode(), method=method
        )
        with build_opener(ProxyHandler({})).open(request, timeout=60) as answer:
            return json.load(answer)["value"]

    def run(self, script):
        return self.ask("/execute/sync", {"script": f"return {script}", "args": []})

    def click(self, selector):
        (element,) = self.ask("/element", {"using": "css selector", "value": selector}).values()
        self.ask(f"/element/{element}/click", {})

    def visible(self, selector):
        return self.run(
            f"[...document.querySelectorAll('{selector}')].filter(e => e.offsetParent).map(e => e.innerText)"
        )


@pytest.fixture
def browser(tmp_path):
    with subprocess.Popen([DRIVER, "--port=0"], stdout=subprocess.PIPE, text=True) as driver:
        try:
            ports = (re.search(r"successfully on port (\d+)", line) for line in driver.stdout)
            opened = Browser(next(filter(None, ports))[1], tmp_path / "profile")
            yield opened
            opened.ask("", method="DELETE")
        finally:
            driver.terminate()


def test_a_reader_switches_variants_and_clicks_a_prosumer(browser, tmp_path):
    street = edits.update_prosumers(load(EXAMPLES / "solar-street.json"), ["roof-2"], name=MARKUP)
    first, *others = street.variants
    page = tmp_path / "page.html"
    export(replace(street, name=MARKUP, variants=(replace(first, name=MARKUP), *others)), page)
    browser.ask("/url", {"url": page.as_uri()})
    assert browser.run("document.title") == MARKUP and not browser.run("document.querySelector('b')")
    (before,) = browser.visible(".case")
    assert not browser.visible(".card")

    browser.click("nav button:nth-child(2)")
    (after,) = browser.visible(".case")
    assert after != before and browser.visible('nav [aria-pressed="true"]') == [MARKUP]
    browser.click('.case:not([hidden]) .spot[title^="</script>"]')
    assert browser.visible(".card h3") == [MARKUP]
    assert browser.visible(".card .current td")[-1] == "+0.75"

    assert browser.run("[...document.images].every(image => image.naturalWidth > 0)")
    assert browser.run("performance.getEntriesByType('resource').length") == 0
    assert browser.ask("/se/log", {"type": "browser"}) == []
    browser.ask("/goog/cdp/execute", {"cmd": "Emulation.setEmulatedMedia", "params": {"media": "print"}})
    assert not browser.visible("button") and browser.visible(".printed") == [MARKUP]
