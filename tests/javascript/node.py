"""Running the browser's scripts under Node.js."""

import json
import os
import subprocess
from pathlib import Path

import playwright

HERE = Path(__file__).parent
# Playwright's package ships a Node.js for its own use, so the tests need none on the machine.
NODE = os.environ.get("PLAYWRIGHT_NODEJS_PATH") or Path(playwright.__file__).parent / "driver" / "node"


def run_node(*arguments, stdin=""):
    """What Node.js prints. If it fails, so does the test."""
    done = subprocess.run([NODE, *arguments], input=stdin, capture_output=True, encoding="utf-8", cwd=HERE)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def ask(question, cases):
    """The scripts' answer for each case. `question` names a function in answers.js."""
    return json.loads(run_node("answers.js", question, stdin=json.dumps(cases)))
