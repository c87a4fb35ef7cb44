"""From power-on to a controller that is ready to run. main.py imports this by name."""

import json
import sys

from tribrach.app.controller import Controller
from tribrach.drivers.board import Board


def start() -> Controller:
    # The Pico's own start leaves 2 KB of PIO assembler behind.
    if sys.modules.pop("rp2", None) and hasattr(__import__("__main__"), "rp2"):
        delattr(__import__("__main__"), "rp2")
    with open("/board.json") as settings:
        board = Board(json.load(settings))
    return Controller(board)
