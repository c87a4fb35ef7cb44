"""Each pass of the linker, on programs small enough to read."""

import ast
import re
from textwrap import dedent

import pytest

from support.unix_port import run_linked
from tribrach_host.build import firmware
from tribrach_host.build.names import BUILT_IN
from tribrach_host.errors import FileError


@pytest.fixture
def link(tmp_path):
    """boot is the body of start(); app is resident, and the others are loaded on demand."""

    def link(boot, app="", **modules):
        modules["boot"] = "def start():\n" + re.sub(r"(?m)^", " ", dedent(boot))
        paths = {}
        for name, text in {"": "", "app": "", "app.controller": app, **modules}.items():
            path = paths[f"tribrach.{name}".rstrip(".")] = tmp_path / f"source_{name}.py"
            text = re.sub(r"app import (?!controller)", "app.controller import ", dedent(text))
            path.write_text(text)
        return firmware.build(paths)

    return link


@pytest.fixture
def run(link, tmp_path):
    def run(boot, **modules):
        built = link(boot, **modules)
        code = "print(repr(__import__('tribrach.boot').boot.start()))"
        return ast.literal_eval(run_linked(tmp_path, code, firmware=built)), built

    return run


def holds(built, text):
    return any(text.encode() in code for code in built.members.values())


def test_a_large_unit_s_commonest_name_takes_one_byte(link):
    rare = "".join(f"def f{i}(thing): return thing.rare_{i}\n" for i in range(200))
    users = "ALL = [" + ", ".join(f"f{i}" for i in range(200)) + "]\n"

    def size(uses):
        app = rare + users + "def last(thing): return " + ", ".join(["thing.common"] * uses)
        return len(link("return 1", app=app).members["/tribrach/__init__.mpy"])

    assert (size(110) - size(10)) // 100 == 3  # the variable, the operation and the name


def test_scopes_survive_renaming(run):
    app = """
        LIMIT = 5
        table = [1, 2]
        def outer(table, factor=LIMIT):
            LIMIT = 7
            def inner(amount, table=table):
                nonlocal factor
                factor += amount
                return [factor * LIMIT + amount for amount in table]
            return inner(1), [last := each for each in table], last
        class Holder:
            table = table + [3]
            doubled = [2 * each for each in table]
            def both(self, extra):
                return table, self.table, self.doubled, (lambda more: more + extra)(1)
    """
    boot = "from tribrach.app import Holder, outer\nreturn outer([1, 4]), Holder().both(extra=2)"
    result, _ = run(boot, app=app)
    assert result == (([43, 46], [1, 4], 4), ([1, 2], [1, 2, 3], [2, 4, 6], 3))


def test_joined_modules_keep_their_own_globals(run):
    one = "import json\n_seen = []\ndef note(x):\n _seen.append(x)\n return json.dumps(_seen)"
    app = """
        from tribrach import one, two
        def len(rows): return 'own'
        def both(): return one.note(1), two.note(2), two.size([0]), len([0])
    """
    two = one + "\ndef size(rows): return len(rows)"
    result, built = run("from tribrach.app import both\nreturn both()", app=app, one=one, two=two)
    assert result == ("[1]", "[2]", 1, "own")
    assert built.members.keys() == {"/tribrach/__init__.mpy", "/tribrach/boot.mpy"}


def test_only_names_that_no_string_reaches_are_changed(run):
    app = """
        class Thing:
            def __init__(self):
                self.private_field, self.named_field, self.listed_field = 1, 2, 3
            def do_greet(self): return self.private_field
            def append(self, item): return "own"
        def look(what):
            thing, rows = Thing(), []
            rows.append(getattr(thing, "named_field"))
            rows += [getattr(thing, name) for name in ("listed_field", "named_field")]
            return rows, getattr(thing, "do_" + what)(), thing.append(0)
    """
    result, built = run("from tribrach.app import look\nreturn look('greet')", app=app)
    assert result == ([2, 3, 2], 1, "own")
    assert built.directory.attributes["private_field"] in BUILT_IN
    assert not holds(built, "private_field") and not holds(built, "Thing")


def test_modules_found_by_name_keep_what_is_taken_from_them(run):
    flow = "def perform(): return helper()\ndef helper(): return 4\nclass Form: width = 5"
    boot = """
        module, name = "flow.Form".split(".")
        found = __import__("tribrach." + module, None, None, (name,))
        again = __import__("tribrach." + ".flow"[1:], None, None, (name,))
        return again.perform(), getattr(found, name).width
    """
    assert run(boot, flow=flow)[0] == (4, 5)


def test_a_module_that_nothing_leads_to_is_left_out(run):
    result, built = run("return 1", host_only="def work(): return 'dead function'")
    assert result == 1 and not holds(built, "dead ")


def test_a_module_loads_when_its_import_runs_and_again_once_it_is_dropped(run):
    later = "from tribrach.app import log\nfrom tribrach.part import two\nlog.append(two())\nX = []"
    boot = """
        import sys
        from tribrach.app import log
        def use():
            from tribrach.later import X
            return len(log)
        before = list(sys.modules)
        counts = [len(log), use(), use()]
        for key in set(sys.modules) - set(before):
            del sys.modules[key]
        return counts + [use()]
    """
    result, built = run(boot, app="log = []", later=later, part="def two(): return 2")
    assert result == [0, 1, 1, 2]
    assert built.directory.units["tribrach.part"] == "tribrach.later"


def test_a_module_that_two_others_share_is_a_unit_of_its_own(run):
    user = "from tribrach.shared import seen\ndef use(): return seen"
    boot = """
        from tribrach.one import use as first
        from tribrach.two import use as second
        return first() is second()
    """
    result, built = run(boot, one=user, two=user, shared="seen = []")
    assert result is True and "tribrach.shared" in built.members


def test_imports_never_nest(run):
    chain = {f"part{i}": f"from tribrach.part{i + 1} import X as Y\nX = [Y]" for i in range(6)}
    last = "import micropython\nX = [micropython.stack_use()]"
    boot = """
        import sys
        before = list(sys.modules)
        from tribrach.part6 import X as near
        for key in set(sys.modules) - set(before):
            del sys.modules[key]
        from tribrach.part0 import X as far
        def apart():
            from tribrach import part1, part2, part3, part4, part5
            return part1.X, part2.X, part3.X, part4.X, part5.X
        return near[0], int(repr(far).strip("[]"))
    """
    depths = run(boot, part6=last, **chain)[0]
    assert depths[0] == depths[1] > 0


def test_assertions_and_the_names_of_exceptions_stay(run):
    boot = """
        from tribrach.app import Refusal
        try:
            assert not Refusal, "checked"
        except AssertionError as error:
            return str(error), repr(Refusal())
    """
    assert run(boot, app="class Refusal(ValueError): pass")[0] == ("checked", "Refusal()")


def test_a_large_unit_runs_out_of_no_names(run):
    count = len(BUILT_IN)
    app = "class Wide:\n" + "".join(f" field_{i} = {i}\n" for i in range(count))
    boot = "from tribrach.app import Wide\nreturn sum([%s])"
    fields = ", ".join(f"Wide.field_{i}" for i in range(count))
    assert run(boot % fields, app=app)[0] == sum(range(count))


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("global x", "'global' cannot be linked"),
        ("import tribrach.app", "from package import module"),
        ("return globals()", "renamed names"),
        ("return getattr(start, 'a%d' % 1)", "prefix_"),
        ("from tribrach.app import controller; controller.x = 1", "cannot be set"),
        ("return = 1", "SyntaxError"),
    ],
)
def test_what_cannot_be_followed_is_refused(link, line, cause):
    with pytest.raises(FileError, match=f"source_boot.py, line 2: .*{cause}"):
        link(line, app="x = 0")


def test_a_missing_name_is_refused(link):
    with pytest.raises(FileError, match="tribrach.app.controller.absent is no global"):
        link("from tribrach.app import absent", app="x = 0")


@pytest.mark.pico
def test_the_built_in_names_are_the_images():
    from support.pico import Pico

    code = """
import gc, machine, micropython, os, rp2, select, sys, time
types = str, bytes, bytearray, list, dict, set, tuple, int, memoryview, OSError, machine.Pin
types += machine.UART, machine.PWM, machine.I2C, machine.SPI, machine.Timer, rp2.DMA
print(*{n for x in types + (gc, machine, os, select, sys, time) for n in dir(x) if n[0] != "_"})
"""
    assert set(Pico({}).exec(code).split()) - BUILT_IN == set()
