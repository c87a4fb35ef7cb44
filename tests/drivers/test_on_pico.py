"""The real drivers and main.py on the emulated Pico, under a controller that only collects."""

import subprocess
import sys
import zlib

import pytest

from tribrach_host import build

pytestmark = pytest.mark.pico

COLLECTOR = """
import time
class Controller:
    def __init__(self, board):
        self.board, self.keys, self.got, self.faults = board, "", [], []
        board.port.configure(19200, "7E1")
        board.display.show(bytearray(bytes(range(256)) * 4), 255)
    def run(self):
        board = self.board
        board.resume()
        try:
            while True:
                key, data, fault = board.key(), board.port.read(), board.fault()
                if data:
                    self.got.append(data)
                if fault:
                    self.faults.append(fault)
                if key:
                    self.keys += key
                if key == "C":
                    with open("/log", "ab") as file:
                        file.write(bytes(600))
                if key == "D":
                    time.sleep(60)
                if key == "*":
                    board.signal("warn")
                    board.send("star")
                    board.port.write(b"?" * 40)
                if key == "#":
                    time.sleep_ms(400)
                board.service()
                board.rest()
        finally:
            board.pause()

"""
FRAME = bytes(range(256)) * 4
STREAM = b"".join(b"*11%04d+%016d 21.322+0000000012345678\r\n" % (i, i) for i in range(200))


@pytest.fixture(scope="module")
def members(tmp_path_factory):
    source = tmp_path_factory.mktemp("app") / "app.py"
    source.write_text(COLLECTOR)
    wanted = ("tribrach/drivers/", "tribrach/__init__", "tribrach/boot", "tribrach/app/__init__")
    drivers = {name: code for name, code in build.modules().items() if name.startswith(wanted)}
    return drivers | build.compile_files({"tribrach/app/controller.py": source})


def boot(files):
    from support.pico import Pico

    pico = Pico({k: v for k, v in build.device_files("pico").items() if "pack" not in k} | files)
    pico.run_until(lambda: pico.panel.frame == FRAME or b">>>" in pico.usb.received)
    pico.run(10)
    return pico


@pytest.fixture
def pico(members):
    pico = boot({"tribrach.pack": build.pack(members)})
    assert pico.panel.frame == FRAME, pico.usb.received
    return pico


def value(pico, expression):
    return eval(pico.exec(f"print(repr({expression}))"))


def received(pico):
    pico.run(20)
    return value(pico, "b''.join(controller.got)")


def test_damaged_pack_never_runs(members):
    pack = bytearray(build.pack(members))
    pack[pack.index(zlib.compress(members["tribrach/drivers/board.mpy"], 9, 12)) + 100] ^= 1
    pico = boot({"tribrach.pack": bytes(pack)})
    assert b"tribrach.pack is damaged" in pico.usb.received


def test_keys_signal_and_output(pico):
    pico.press("#1590AB*")  # the first keeps the main loop busy while the next three are typed
    assert pico.led
    pico.run(450)
    assert [(round(end - start, -1), round(hz, -1)) for start, end, hz in pico.tones] == [
        (160, 2000)
    ] * 2
    assert pico.usb.received == b"star\r\n"
    assert pico.uart.sent == b"?" * 40
    assert value(pico, "(controller.keys, controller.faults)") == ("#1590AB*", [])


def test_nothing_is_lost_in_400_ms_erases_at_19200_baud(pico):
    pico.erase_ms = 400
    pico.feed(STREAM[:3000], 19200, wait=False)
    pico.press("CC", hold=450)
    pico.run_until(lambda: not pico.uart.line)
    assert pico.erases >= 2
    assert received(pico) == STREAM[:3000]


def test_the_stock_driver_does_lose_bytes_in_an_erase():
    from support.pico import Pico

    pico = Pico({}, erase_ms=45)
    pico.exec("import machine; uart = machine.UART(0, 19200, rxbuf=4096)")
    pico.feed(STREAM[:500], wait=False)
    pico.exec("f = open('log', 'wb'); f.write(bytes(5000)); f.close()")
    pico.run_until(lambda: not pico.uart.line)
    assert value(pico, "uart.any()") == 500 - pico.uart.lost < 500


@pytest.mark.parametrize("count", [4000, 9000])
def test_receives_on_while_the_host_holds_the_repl(pico, count):
    pico.interrupt()
    pico.feed(STREAM[:count])
    pico.run(9000)
    pico.start("controller.run()")
    pico.run(30)
    assert pico.resets == 0
    assert received(pico) == (STREAM[:4000] if count == 4000 else b"\0" + STREAM[5160:9000])


def test_parity_error_spoils_its_line_only(pico):
    from support.pico_parts import PARITY_ERROR

    assert pico.uart.baud == pytest.approx(19200, rel=0.01)
    pico.feed([*b"first line\r\nsecond ", ord("l") | PARITY_ERROR, *b"ine of three\r\nthird\r\n"])
    assert [b"\0" in line for line in received(pico).splitlines()] == [False, True, False]


def test_line_joined_in_the_middle_is_spoiled(pico):
    pico.power_cycle()
    pico.feed(b"x" * 500 + b"\r\nwhole\r\n", 19200)
    assert [b"\0" in line for line in received(pico).splitlines()] == [True, False]


def test_watchdog_recovers_a_hang_and_says_so_once(pico):
    pico.press("D")
    pico.run(8500)
    assert pico.resets == 1
    assert "restarted" in value(pico, "controller.faults")[0]
    pico.start("import machine; machine.reset()")
    pico.run(500)
    assert pico.resets == 2
    assert value(pico, "controller.faults") == []


def test_missing_panel_comes_back(pico):
    pico.power_cycle()
    pico.panel.connected = False
    pico.run(400)
    pico.panel.connected = True
    pico.run_until(lambda: pico.panel.frame == FRAME, 1100)
    assert "display" in value(pico, "controller.faults")[0]


def test_clock_battery_and_flash(pico):
    pico.set_battery(3.05)
    pico.exec("board = controller.board")
    assert value(pico, "board.clock()") is None
    pico.exec(
        "import time; board.set_clock(851000123)\nfor _ in range(6): time.sleep(1); board.service()"
    )
    assert value(pico, "board.clock()") == 851000129
    assert value(pico, "board.fault()").startswith("Battery low: 3.0 V")
    assert 1_300_000 < value(pico, "board.free()") < 1408 * 1024


def test_flash_survives_a_power_cycle(pico):
    pico.press("C")
    pico.power_cycle()
    pico.run_until(lambda: pico.panel.frame == FRAME)
    assert pico.files()["log"] == bytes(600)


def test_ctrl_c_never_cuts_work_short(pico):
    pico.press("#")
    started = pico.now
    pico.interrupt()
    assert pico.now - started > 290


def test_mpremote_reaches_the_controller(pico):
    pico.press("42")
    with pico.serve() as url:
        command = ["connect", url, "resume", "eval", "controller.keys"]
        done = subprocess.run(
            [sys.executable, "-m", "mpremote", *command], capture_output=True, text=True, timeout=60
        )
    assert done.stdout.strip() == "42", done.stderr
