"""Running the examples of a Markdown page."""

import re
import subprocess
import sys

from tests.support import CSF, ROOT, WITH_PROGRAMS


def blocks(name, language):
    return re.findall(rf"(?s)```{language}\n(.*?)```", (ROOT / name).read_text())


def run(folder, *command, **variables):
    done = subprocess.run(
        command,
        cwd=folder,
        env=WITH_PROGRAMS | variables,
        capture_output=True,
        text=True,
        check=False,
    )
    assert done.returncode == 0, done.stderr
    return done.stdout + done.stderr


def check_examples(tmp_path, name):
    """The page's shell and Python blocks succeed, and print the lines of its text blocks."""
    (tmp_path / "example_data").symlink_to(CSF.parent)
    # .ci/run itself runs the lines that set up and install.
    script = re.sub(r"(?m)^(make|pip|uv|source) .*$", "", "".join(blocks(name, "sh")))
    program = "".join(blocks(name, "python"))
    assert "ragsnet" in script + program
    printed = run(tmp_path, "bash", "-eo", "pipefail", "-c", script)
    printed += run(tmp_path, sys.executable, "-c", program)
    for line in "".join(blocks(name, "text")).splitlines():
        assert line.removesuffix("…") in printed
