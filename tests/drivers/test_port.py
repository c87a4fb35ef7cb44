import random

import pytest

LINES = [b"%05d-%s-%05d" % (i, b"x" * 60, i) for i in range(2000)]


def drain(port):
    chunks = list(iter(port.read, b""))
    assert all(len(chunk) <= 1024 for chunk in chunks)
    return b"".join(chunks)


def wire(bench):
    return bench.dma if bench.config["chip"].startswith("rp") else bench.uart


@pytest.mark.parametrize("name", ["pico", "esp32"])
@pytest.mark.parametrize("seed", range(5))
def test_overrun_never_splices_two_lines_unmarked(make_bench, name, seed):
    bench, rng = make_bench(name), random.Random(seed)
    port = bench.board.port
    port.configure(19200, "8N1")
    stream, got = b"\r\n".join(LINES) + b"\r\n", b""
    while stream:
        count = rng.choice([1, 30, 700, 4095, 4096, 4097, 8192, 9000])
        wire(bench).receive(stream[:count])
        stream = stream[count:]
        for _ in range(rng.randrange(1, 12)):
            got += port.read()
    *lines, _ = (got + drain(port)).split(b"\r\n")
    clean = [line for line in lines if b"\0" not in line]
    assert len(lines) > len(clean) > 300
    assert clean == sorted(set(clean) & set(LINES))


@pytest.mark.parametrize("name", ["pico", "esp32"])
def test_may_stall_while_there_is_room_for_an_erase(make_bench, name):
    bench = make_bench(name)
    port = bench.board.port
    assert port.read() == b""
    port.configure(19200, "8N1")
    wire(bench).receive(b"x" * 3000)
    assert port.may_stall()
    wire(bench).receive(b"x" * (900 if name == "pico" else 4500))
    assert not port.may_stall()
    assert b"\0" not in drain(port)
    assert port.may_stall()


@pytest.mark.parametrize(
    ("name", "unit", "address", "request_line"),
    [
        ("pico", 0, 0x40034000, 21),
        ("pico", 1, 0x40038000, 23),
        ("pico2", 0, 0x40070000, 29),
        ("pico2", 1, 0x40078000, 31),
    ],
)
def test_dma_listens_to_the_right_uart(make_bench, name, unit, address, request_line):
    bench = make_bench(name, {"port": {"uart": unit, "tx": 0, "rx": 1}})
    bench.board.port.configure(2400, "7E2")
    assert (bench.dma.source, bench.dma.control["treq_sel"]) == (address, request_line)
    assert bench.dma.control["chain_to"] == bench.dma.channel
    assert bench.uart.line == (2400, 7, 0, 2)


def test_dma_restarts_when_its_count_runs_out(make_bench):
    bench = make_bench("pico")
    port = bench.board.port
    port.configure(19200, "8N1")
    bench.dma.count = 4096
    drain(port)
    bench.dma.receive(b"a" * 4000)
    drain(port)
    bench.dma.receive(b"b" * 96)
    assert drain(port) == b"b" * 96
    bench.dma.receive(b"after")
    assert drain(port) == b"after"


@pytest.mark.parametrize(("framing", "wired"), [("7E1", b"A\xc3\x8d"), ("7O1", b"\xc1C\r")])
def test_esp32_checks_parity_itself(bench, framing, wired):
    port = bench.board.port
    port.configure(2400, framing)
    assert bench.uart.line == (2400, 8, None, 1)
    port.write(b"AC\r")
    assert bench.uart.sent == wired
    bench.uart.receive(wired + bytes([wired[0] ^ 4]))
    assert port.read() == b"AC\r\0"
