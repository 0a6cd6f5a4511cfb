"""A real LibreOffice window under Xvfb, driven by mouse and keyboard."""

import os
import shutil
import subprocess
import time
from contextlib import contextmanager

from tests.conftest import require
from tests.support import soon
from xl_lifetable.hosts.menu.commands import COMMANDS

TOOLS = ("Xvfb", "openbox", "xdotool")
PICTURES = os.environ.get("XL_LIFETABLE_PICTURES")  # A folder for a picture of each dialog.


class Screen:
    def __init__(self, display):
        self.display, self.answers = display, 0

    def run(self, *words):
        environment = os.environ | {"DISPLAY": self.display}
        return subprocess.run(words, env=environment, capture_output=True, text=True).stdout.strip()

    def keys(self, *keys):
        self.run("xdotool", "key", "--delay", "120", *keys)

    def ctrl_click(self, x, y):
        """Calc follows a link only after the pointer has moved over it."""
        moves = f"mousemove {x - 4} {y} sleep 0.2 mousemove {x} {y} sleep 0.3"
        click = "keydown ctrl mousedown 1 sleep 0.1 mouseup 1 sleep 0.1 keyup ctrl sleep 0.7"
        self.run("xdotool", *moves.split(), *click.split())

    def wait_for(self, title):
        def active():
            return self.run("xdotool", "getactivewindow", "getwindowname")

        def is_in_front():
            if title not in active():  # A dialog that closes can hand the focus past the next one.
                self.run("xdotool", "search", "--onlyvisible", "--name", title, "windowactivate")
            return title in active()

        titles = "xdotool", "search", "--onlyvisible", "--name", ".", "getwindowname", "%@"
        assert soon(is_in_front, 40), (title, self.run(*titles))
        time.sleep(0.7)

    def picture(self, name):
        if PICTURES:
            self.run("import", "-window", "root", f"{PICTURES}/{name}.png")

    def choose(self, key):
        """Life tables stands before Window and Help, the last two menus."""
        self.wait_for("LibreOffice")
        self.run("xdotool", "getactivewindow", "windowmove", "0", "0", "windowsize", "1278", "775")
        self.keys("F10", "Left", "Left", "Left", "Down", *["Down"] * list(COMMANDS).index(key))
        self.picture(f"menu {key}")
        self.keys("Return")

    def answer(self, title, text="", keys=()):
        self.wait_for(title)
        self.answers += 1
        if text:
            self.run("xdotool", "type", "--delay", "25", str(text))
        self.keys(*keys) if keys else None
        self.picture(f"dialog {self.answers}")
        dialog = self.run("xdotool", "getactivewindow")
        self.keys("Return")
        assert soon(lambda: self.run("xdotool", "getactivewindow") != dialog), title


@contextmanager
def screen():
    require(all(map(shutil.which, TOOLS)), "needs Debian's xvfb, openbox and xdotool")
    command = ["Xvfb", "-displayfd", "1", "-ac", "-screen", "0", "1280x800x24", "-nolisten", "tcp"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        display = f":{server.stdout.readline().strip()}"
        with subprocess.Popen(["openbox"], env=os.environ | {"DISPLAY": display}) as manager:
            try:
                yield Screen(display)
            finally:
                manager.terminate()
                server.terminate()
