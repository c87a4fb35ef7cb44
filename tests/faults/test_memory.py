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


_FILES = """
import builtins, gc
opened, real = [], open

def watched(*arguments):
    opened[:] = [file for file in opened if is_open(file)]
    opened.append(real(*arguments))
    return opened[-1]

def is_open(file):
    try:
        return file.tell() >= 0
    except (OSError, ValueError):
        return False

builtins.open = watched
from script import END, SCRIPT
from support.unix_board import Flash, play
flash = Flash()
flash.on_change = lambda at, data: data is None and gc.collect()
play(flash, SCRIPT, END).book.journal.close()
print(len(opened) > 0, len([file for file in opened if is_open(file)]))
"""


def test_no_file_is_left_for_a_collection_to_close_in_the_middle_of_a_write(day, tmp_path):
    """The keypad's scan runs, and may collect, inside littlefs."""
    assert run_script(day, tmp_path, _FILES, heap="4M").split() == ["True", "0"]


def test_a_workflow_goes_when_it_is_left_and_no_class_has_two_copies(day, tmp_path):
    printed = run_script(day, tmp_path, _PLAY, ["faults/unix/copies.py"])
    evening, traverse, left = (
        {name for name in line.split() if name.startswith("tribrach")}
        for line in printed.splitlines()
    )
    assert evening == left == {"tribrach"}
    assert {name.split(".")[2] for name in traverse if ".workflows." in name} == {"traverse"}
