"""Follow a page of the manual as a user would, here: `python follow.py PAGE [KEY=VALUE ...]`.

It saves each block that has a title, and runs those of sh and python. The keys make the solves quicker. It needs
nothing but Oroshi, so that it runs in a plain install.
"""

import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

BLOCK = re.compile(r'^```(\w+)(?: title="([^"]+)")?\n(.*?)^```', re.MULTILINE | re.DOTALL)


def follow(page, settings):
    names = {}
    blocks = BLOCK.findall(page.read_text("utf-8"))
    assert any(language == "python" for language, _, _ in blocks)
    for language, title, text in blocks:
        if title:
            Path(title).write_text(text, "utf-8")
        elif language == "python":
            exec(text, names)
        elif language == "sh":
            for line in text.splitlines():
                run_line(line, settings)


def run_line(line, settings):
    words = shlex.split(line, comments=True)
    command = words[words.index("oroshi") + 1]
    if settings and command != "init":
        words += ["--set", *settings]
    if command == "site":
        words += ["site.sectors=4", "site.extra_directions=0"]
    installed = [
        shutil.which(word, path=Path(sys.executable).parent) if word in ("oroshi", "mpiexec") else word
        for word in words
    ]
    assert subprocess.run(installed).returncode == (3 if line.endswith("# exits 3") else 0), line


if __name__ == "__main__":
    follow(Path(sys.argv[1]), sys.argv[2:])
