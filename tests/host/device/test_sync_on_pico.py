"""Install and sync through mpremote, with the whole firmware on the emulated Pico."""

import functools

import pytest

from support.office import Cable
from tribrach_host import build
from tribrach_host.device import watch
from tribrach_host.sim import pixels, site

pytestmark = pytest.mark.pico
PATIENT = ("--timeout", 300)


def shows(pico, text):
    return text in "\n".join(pixels.read(bytes(pico.panel.frame)))


def wait_for(pico, text):
    for _ in range(200):
        if shows(pico, text):
            return
        pico.run(50)
    raise AssertionError(f"{pixels.read(bytes(pico.panel.frame))} {pico.usb.received[-600:]}")


def test_install_sync_and_a_cut_sync(office, crew, monkeypatch):
    from support.pico import Pico

    monkeypatch.setattr(build, "linked", functools.cache(build.linked))
    files, journal = build.device_files("pico"), "jobs/JOB1/journal"
    crew.controller.book.mark()
    crew.controller.save()
    kept = (path for path in crew.root.rglob("*") if path.is_file())
    flash = {path.relative_to(crew.root).as_posix(): path.read_bytes() for path in kept}
    # An install that was cut after its first file.
    pico = Pico(flash | {"tribrach.pack.new": files["tribrach.pack"]})
    with pico.serve() as url:
        assert "installed and running on pico" in office.run("install", "--port", url, *PATIENT)
        office.run("sync", "--port", url, *PATIENT)
    assert files.items() <= pico.files().items()
    assert office.store.find("JOB1").mirror() == flash[journal]

    wait_for(pico, "Still on")
    pico.press("D")
    office.run("job", "correct", "JOB1", "2", "--id", "MH")
    with pico.serve() as url, Cable(url, b"\tcommit\t", "after") as cable:
        assert "was lost" in office.run("sync", "--port", cable.url, *PATIENT, code=1)
    assert shows(pico, "RECORDING")
    crew.instrument.aim(*site.DETAIL[2], 1.5, 1)
    pico.feed(crew.instrument.record(9, True))
    wait_for(pico, "Next 4")
    pico.run(300)
    published = map(watch.parse, bytes(pico.usb.received).split(b"\n"))
    assert [(shot.id, shot.checks) for shot in published if shot] == [("3", [])]
    assert pico.resets == 0

    office.run("job", "create", "NEW")
    pico.power_cycle()  # the sync then interrupts main.py before there is a controller
    with pico.serve() as url:
        office.run("sync", "--port", url, *PATIENT)
    now = pico.files()
    assert office.store.find("JOB1").mirror() == now[journal]
    assert office.store.find("NEW").mirror() == now["jobs/NEW/journal"]
    assert now[journal].count(b"\tMH\n") == 1
    assert office.points("JOB1")["3"] == pytest.approx(site.DETAIL[2], abs=0.01)
    assert "errors.log" not in now
    wait_for(pico, "Still on")
