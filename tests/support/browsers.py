"""A report in Chromium."""

import shutil
from contextlib import contextmanager

import numpy as np
import pytest

needs_chromium = pytest.mark.skipif(not shutil.which("chromium"), reason="needs Chromium")
FLAGS = ["--no-sandbox", "--enable-unsafe-swiftshader", "--host-resolver-rules=MAP * ~NOTFOUND"]
DESK = {"viewport": {"width": 1280, "height": 900}}
PHONE = {"viewport": {"width": 390, "height": 844}, "has_touch": True, "is_mobile": True}


@contextmanager
def in_a_browser(report, **device):
    """Yields the page once its map is drawn. It must log no error, and ask for nothing beyond itself."""
    from playwright.sync_api import sync_playwright

    errors = []
    requests = []
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=FLAGS)
        page = browser.new_page(**DESK | device)
        page.set_default_timeout(90_000)
        page.on("pageerror", errors.append)
        page.on("console", lambda message: errors.append(message.text) if message.type in ("error", "trace") else None)
        page.on("request", lambda request: requests.append(request.url))
        page.goto(report.as_uri())
        page.wait_for_selector(".explorer.ready")
        page.locator(".map").scroll_into_view_if_needed()
        yield page
        browser.close()
    assert not errors
    assert [url for url in requests if not url.startswith(("data:", "blob:"))] == [report.as_uri()]


def on_the_map(page, x, y):
    """Where that position is on the screen."""
    return page.locator(".map").evaluate(
        """(map, [x, y]) => {
            const box = map.getBoundingClientRect();
            const { xaxis, yaxis } = map._fullLayout;
            return [box.x + xaxis._offset + xaxis.l2p(x), box.y + yaxis._offset + yaxis.l2p(y)];
        }""",
        [x, y],
    )


def dragged(page, start, end):
    page.mouse.move(*start)
    page.mouse.down()
    page.mouse.move(*end, steps=4)
    page.mouse.up()


def touched(page, starts, ends):
    """Move a finger from each start to its end."""
    screen = page.context.new_cdp_session(page)
    for step, places in enumerate(np.linspace(starts, ends, 6).tolist()):
        fingers = [{"x": x, "y": y, "id": number} for number, (x, y) in enumerate(places)]
        screen.send("Input.dispatchTouchEvent", {"type": "touchMove" if step else "touchStart", "touchPoints": fingers})
    screen.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
