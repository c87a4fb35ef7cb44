from support.unix_port import run_script

_PLAY = """
import sys
from script import END, SCRIPT
from faults.unix.copies import follow_watching
from support.unix_board import Board, Flash, run_to, start

def loaded():
    print(*[module.__name__ for module in sys.modules.values()])

controller = follow_watching(start(Board(Flash())), SCRIPT, END)
for keys in "CCCCCC", "4", "C":
    controller.board.keys += list(keys)
    run_to(controller, controller.board.now + 4000)
    loaded()
"""


def test_a_workflow_goes_when_it_is_left_and_no_class_has_two_copies(day, tmp_path):
    printed = run_script(day, tmp_path, _PLAY, ["faults/unix/copies.py"])
    evening, traverse, left = (
        {name for name in line.split() if name.startswith("tribrach")}
        for line in printed.splitlines()
    )
    assert evening == left == {"tribrach"}
    assert {name.split(".")[2] for name in traverse if ".workflows." in name} == {"traverse"}
