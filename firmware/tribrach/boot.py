"""From power-on to a controller that is ready to run."""

import json

from tribrach.app import Controller


def start() -> Controller:
    from tribrach.drivers.board import Board

    with open("/board.json") as settings:
        board = Board(json.load(settings))
    controller = Controller(board)
    for part in board.parts() + (controller, controller.intake, controller.canvas):
        delattr(type(part), "__init__")  # there is only ever one of each
    return controller
