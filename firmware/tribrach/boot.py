"""From power-on to a controller that is ready to run."""

import json
import sys

from tribrach.app import Controller
from tribrach.startup import resume


def start() -> Controller:
    from tribrach.drivers.board import Board

    # The Pico's own start leaves 2 KB of PIO assembler behind.
    if sys.modules.pop("rp2", None) and hasattr(__import__("__main__"), "rp2"):
        delattr(__import__("__main__"), "rp2")
    with open("/board.json") as settings:
        board = Board(json.load(settings))
    controller = Controller(board, False)
    resume(controller)
    for part in board.parts() + (controller, controller.intake, controller.canvas):
        delattr(type(part), "__init__")  # there is only ever one of each
    return controller
