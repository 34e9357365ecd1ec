"""The size of reports, and how long Chromium takes to open each and draw its map. Run it on an idle machine."""

import argparse
import subprocess
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from time import sleep

from playwright.sync_api import Playwright, sync_playwright

REPEATS = 9
SECONDS_TO_START = 3
SECONDS_TO_DRAW = 5
CHROMIUM = [
    "chromium",
    "--headless",
    "--no-sandbox",
    "--window-size=1200,900",
    "--host-resolver-rules=MAP * ~NOTFOUND",
    "--remote-debugging-port=0",
]


def seconds_to_open(report: Path, playwright: Playwright) -> float:
    """Time the report's opening in a new browser, which has nothing cached.

    Playwright joins it only to read the time afterwards, because a debugger makes the browser parse Plotly three more
    times.
    """
    with TemporaryDirectory(ignore_cleanup_errors=True) as profile:
        start = Path(profile, "start.html")
        start.write_text(f'<meta http-equiv="refresh" content="{SECONDS_TO_START}; url={report.absolute().as_uri()}">')
        command = [*CHROMIUM, f"--user-data-dir={profile}", start.as_uri()]
        with subprocess.Popen(command, stderr=subprocess.DEVNULL) as process:
            try:
                sleep(SECONDS_TO_START + SECONDS_TO_DRAW)
                port = Path(profile, "DevToolsActivePort").read_text().split()[0]
                browser = playwright.chromium.connect_over_cdp(f"http://127.0.0.1:{port}")
                page = browser.contexts[0].pages[0]
                mark = page.wait_for_function("performance.getEntriesByName('map drawn')[0]?.startTime")
                return float(mark.json_value()) / 1000
            finally:
                process.terminate()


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
