"""The size of reports, and how long Chromium takes to open each and draw its map. Run it on an idle machine."""

import argparse
import shutil
from pathlib import Path
from statistics import median
from time import sleep

from playwright.sync_api import Playwright, sync_playwright

REPEATS = 9
_WHEN_READY = "document.querySelector('.explorer.ready') && performance.now() / 1000"


def seconds_to_open(report: Path, playwright: Playwright) -> float:
    """In a new browser, which has nothing cached."""
    browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=["--no-sandbox"])
    page = browser.new_page(viewport={"width": 1200, "height": 900})
    sleep(2)  # for the browser to finish starting
    page.goto(report.absolute().as_uri(), wait_until="commit")
    seconds: float = page.wait_for_function(_WHEN_READY).json_value()
    browser.close()
    return seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("reports", nargs="+", type=Path, metavar="REPORT", help="the report.html of a run or a site")
    reports = parser.parse_args().reports
    print("| Report | MB | Seconds to open: least, median, most |\n|---|---|---|")
    with sync_playwright() as playwright:
        for report in reports:
            megabytes = report.stat().st_size / 1e6
            times = [seconds_to_open(report, playwright) for _ in range(REPEATS)]
            spread = f"{min(times):.2f}, {median(times):.2f}, {max(times):.2f}"
            print(f"| {report} | {megabytes:.1f} | {spread} |", flush=True)


if __name__ == "__main__":
    main()
