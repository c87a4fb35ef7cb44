import functools
import json
import shutil

import pytest

from support.field import Crew
from support.office import Cable
from tribrach_host import boards, build
from tribrach_host.sim.repl import Repl


@pytest.fixture
def small(monkeypatch):
    monkeypatch.setattr(build, "pack", lambda members: bytes(range(256)) * 10)


def install(office, crew, *options, code=0, bare=True, heap=163_000, **implementation):
    repl = Repl(crew, bare)
    repl.heap = heap
    repl.implementation.update(implementation)
    with repl.serve():
        output = office.run("install", "--port", repl.url, *options, code=code)
        if not (code and bare):
            repl.between_turns(lambda: None)
    return output


def installed(crew, board="pico"):
    files = build.device_files(board)
    return all((crew.root / name).read_bytes() == data for name, data in files.items())


def test_the_whole_firmware_goes_on_a_bare_board_and_jobs_stay(office, crew, monkeypatch):
    monkeypatch.setattr(build, "linked", functools.cache(build.linked))
    journal = crew.journal.read_bytes()
    assert "is installed and running" in install(office, crew)
    assert installed(crew) and crew.journal.read_bytes() == journal
    assert not list(crew.root.glob("*.new"))


def test_what_is_right_is_not_copied_again(office, crew, small):
    install(office, crew)
    controller = crew.controller
    assert "already installed" in install(office, crew, bare=False)
    assert crew.controller is controller


def test_an_upgrade_that_is_cut_is_completed(office, crew, small, tmp_path):
    install(office, crew)
    old = {"tribrach.pack": b"old", "main.py": b"# tribrach.pack"}
    for name, data in old.items():
        (crew.root / name).write_bytes(data)

    def attempt(step):
        there = Crew(shutil.copytree(crew.root, tmp_path / f"cut{step}"))
        with Repl(there).serve() as repl:
            with Cable(repl.url, step, "after" if step and step % 2 else "middle") as cable:
                office.run("install", "--port", cable.url, code=None)
            assert installed(there) or all((there.root / n).read_bytes() == old[n] for n in old)
            office.run("install", "--port", repl.url)
            repl.between_turns(lambda: None)
        assert installed(there)
        return len(cable.messages)

    steps = attempt(None)
    for step in (steps // 2, steps * 2 // 3 + 1, *range(steps - 7, steps - 2)):
        attempt(step)


def test_somebody_elses_main_is_never_lost(office, crew, small):
    (crew.root / "main.py").write_text("print('mine')")
    assert "--replace-main" in install(office, crew, code=1)
    assert not (crew.root / "tribrach.pack").exists()
    install(office, crew, "--replace-main")
    assert installed(crew) and (crew.root / "main1.bak").read_text() == "print('mine')"


def test_a_board_keeps_its_own_pins_unless_told(office, crew, small):
    pins = json.dumps(boards.load("pico") | {"name": "mine"})
    (crew.root / "board.json").write_text(pins)
    install(office, crew)
    assert (crew.root / "board.json").read_text() == pins
    install(office, crew, "--board", "pico")
    assert installed(crew)


@pytest.mark.parametrize(
    ("machine", "board"),
    [
        ("Raspberry Pi Pico2 with RP2350-RISCV", "pico2"),
        ("Generic ESP32 module with ESP32", "esp32"),
        ("Generic ESP32 module with ESP32-UNICORE", "esp32"),
        ("Generic ESP32S3 module with Octal-SPIRAM with ESP32-S3", "esp32s3"),
    ],
)
def test_the_board_is_detected(office, crew, small, machine, board):
    install(office, crew, _machine=machine)
    assert installed(crew, board)


@pytest.mark.parametrize("machine", ["Pico W with RP2040", "Pico 2 W with RP2350"])
def test_a_pico_with_a_radio_does_without_the_battery_pin(office, crew, small, machine):
    assert "radio takes the battery pin" in install(
        office, crew, _machine="Raspberry Pi " + machine
    )
    pins = (crew.root / "board.json").read_text()
    assert "keypad" in pins and "battery" not in pins


@pytest.mark.parametrize(
    ("options", "implementation", "message"),
    [
        ((), {"version": (1, 24, 1, "")}, "1.24.1 on Simulated"),
        ((), {"name": "circuitpython"}, "runs circuitpython"),
        ((), {"_mpy": 7}, "cannot load"),
        ((), {"heap": 111_168}, "108 KB of heap, which is too small"),
        ((), {"_machine": "PYBv1.1 with STM32F405RG"}, "Use --board"),
        ((), {"_machine": "Generic ESP32 module with ESP32-D2WD"}, "320 KB for files"),
        (("--board", "esp32"), {}, "has an esp32"),
    ],
)
def test_a_refusal_leaves_the_controller_running(office, crew, options, implementation, message):
    assert message in install(office, crew, *options, code=1, bare=False, **implementation)
    assert not (crew.root / "main.py").exists()


def test_a_full_flash_is_explained(office, crew, small):
    crew.board.flash_bytes = 10_000
    assert "KB short" in install(office, crew, code=1)


@pytest.mark.parametrize("cached", [True, False])
def test_an_upgrade_needs_no_room_for_two_copies(office, crew, monkeypatch, cached):
    monkeypatch.setattr(build, "pack", lambda members: b"old" * 20_000)
    install(office, crew)
    journal = crew.journal.read_bytes()
    if cached:
        other = shutil.copytree(crew.journal.parent, crew.root / "jobs/OTHER")
        (other / "cache").mkdir(exist_ok=True)
        (other / "cache/i0").write_bytes(bytes(60_000))
    crew.board.flash_bytes -= crew.board.free() - 40_000
    monkeypatch.setattr(build, "pack", lambda members: b"new" * 20_000)
    output = install(office, crew, bare=False)
    assert ("the old one goes first" in output) != cached
    assert installed(crew) and crew.journal.read_bytes() == journal
