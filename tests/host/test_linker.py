"""Each pass of the linker, on programs small enough to read."""

import ast
import re
from textwrap import dedent

import pytest

from support.unix_port import run_linked
from tribrach_host import resources
from tribrach_host.build import firmware
from tribrach_host.build.names import BUILT_IN
from tribrach_host.errors import FileError


@pytest.fixture
def link(tmp_path):
    """boot is the body of start(); app is resident, and the others are loaded on demand."""

    def link(boot, pages=None, on_call=(), **modules):
        modules["pages"] = (
            f"RESIDENT = ('app',)\nFULLEST = ()\nON_CALL = {on_call}\nPAGES = {pages or {}}"
        )
        modules["boot"] = "def start():\n" + re.sub(r"(?m)^", " ", dedent(boot))
        paths = {"tribrach.resident": resources.PACKAGE / "resident.py"}
        for name, text in {"": "", **modules}.items():
            path = paths[f"tribrach.{name}".rstrip(".")] = tmp_path / f"source_{name}.py"
            path.write_text(dedent(text))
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


def test_constants_are_inlined_and_their_module_is_dropped(run):
    values = """
        METRE = 100 * 1000
        LESS = -3
        UPPER, LOWER = "ul"
        FIRST, SECOND = METRE // 4, 1 << 4
    """
    boot = """
        from tribrach.values import FIRST, LESS, LOWER, SECOND
        return FIRST, SECOND, LESS ** 2, LOWER
    """
    result, built = run(boot, values=values)
    assert result == (25000, 16, 9, "l")
    assert "tribrach.values" not in built.members


def test_what_is_bound_twice_or_takes_heap_is_no_constant(run):
    app = "TWICE = 1\nif TWICE:\n TWICE = 2\nLARGE = 1 << 30\nHALF = 1 / 2\nROWS = []"
    boot = """
        from tribrach import app
        app.ROWS.append(3)
        return app.TWICE, app.LARGE, app.HALF, app.ROWS
    """
    result, built = run(boot, app=app)
    assert result == (2, 1 << 30, 0.5, [3]) and "app" not in str(built.directory.constants)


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
            rows += [getattr(thing, name) for name in "listed_field named_field".split()]
            return rows, getattr(thing, "do_" + what)(), thing.append(0)
    """
    result, built = run("from tribrach.app import look\nreturn look('greet')", app=app)
    assert result == ([2, 3, 2], 1, "own")
    assert built.directory.attributes["private_field"] in BUILT_IN
    assert not holds(built, "private_field") and not holds(built, "Thing")


def test_a_keyword_may_name_an_attribute(run):
    app = """
        class Thing: some_field = 2
        def scaled(**factors): return [getattr(Thing, k) * v for k, v in factors.items()]
    """
    assert run("from tribrach.app import scaled\nreturn scaled(some_field=3)", app=app)[0] == [6]


def test_modules_found_by_name_keep_what_is_taken_from_them(run):
    flow = "def perform(): return helper()\ndef helper(): return 4\nclass Form: width = 5"
    boot = """
        module, name = "flow.Form".split(".")
        found = __import__("tribrach." + module, None, None, (name,))
        return found.perform(), getattr(found, name).width
    """
    assert run(boot, flow=flow)[0] == (4, 5)


def test_unreachable_code_is_dropped_but_effects_stay(run):
    app = """
        log = []
        log.append("ran at import")
        def only_for_the_host(): return "dead function"
        class Part:
            def used(self): return log
            def unused(self): return only_for_the_host(), "dead method"
    """
    result, built = run("from tribrach.app import Part\nreturn Part().used()", app=app)
    assert result == ["ran at import"] and not holds(built, "dead ")


def test_a_module_loads_when_its_import_runs_and_again_after_unload(run):
    later = "from tribrach.app import log\nfrom tribrach.part import two\nlog.append(two())\nX = []"
    boot = """
        from tribrach.app import log
        from tribrach.resident import PINNED, unload
        def use():
            from tribrach.later import X
            return len(log)
        counts = [len(log), use(), use(), unload(), use()]
        PINNED.add("later")
        return counts + [unload(), use()]
    """
    result, built = run(boot, app="log = []", later=later, part="def two(): return 2")
    assert [count for count in result if count is not None] == [0, 1, 1, 2, 2]
    assert built.directory.units["tribrach.part"] == "tribrach.later"


def test_imports_never_nest(run):
    chain = {f"part{i}": f"from tribrach.part{i + 1} import X as Y\nX = [Y]" for i in range(6)}
    last = "import micropython\nX = [micropython.stack_use()]"
    boot = """
        from tribrach.part6 import X as near
        from tribrach.resident import unload
        unload()
        from tribrach.part0 import X as far
        def apart():
            from tribrach import part1, part2, part3, part4, part5
        return near[0], int(repr(far).strip("[]"))
    """
    depths = run(boot, part6=last, **chain)[0]
    assert depths[0] == depths[1] > 0


def test_a_module_on_call_loads_only_when_it_is_used(run):
    rare = "from tribrach.app import log\nlog.append('rare')\ndef work(): return 3"
    user = "from tribrach.rare import work\ndef use(): return work()"
    boot = """
        from tribrach.app import log
        from tribrach.user import use
        return list(log), use(), log
    """
    modules = {"app": "log = []", "rare": rare, "user": user}
    assert run(boot, **modules)[0] == (["rare"], 3, ["rare"])
    assert run(boot, on_call=("rare",), **modules)[0] == ([], 3, ["rare"])


PAGED = """
    from math import floor
    TABLE = [10, 20]
    def helper(x): return TABLE[floor(x)]
    def seldom(x): return helper(x) + often()
    def often(): return 1
    class Base:
        def greet(self, name="nobody"): return "hello " + name
    class Child(Base):
        def greet(self, name="you"): return Base.greet(self, name) + "!"
        def polite(self): return super().greet()
        def only_here(self, times=2): return self.greet() * times
    class Rare(Base):
        pass
"""


def test_pages_take_functions_methods_and_classes_and_what_only_they_use(run):
    boot = """
        from tribrach.app import Child, Rare, often, seldom
        child = Child()
        return seldom(1.5), often(), child.greet(), child.only_here(), Rare().greet("me")
    """
    pages = {"one": {"app": "seldom Child.greet"}, "two": {"app": "Rare Child.only_here"}}
    result, built = run(boot, app=PAGED, pages=pages)
    assert result == (21, 1, "hello you!", "hello you!" * 2, "hello me")
    moved = {
        old.split(":")[1]: new.split(":")[0][-3:] for old, new in built.directory.moved.items()
    }
    assert moved == {
        "seldom": "one", "helper": "one", "TABLE": "one", "floor": "one",
        "Child.greet": "one", "Rare": "two",
        "Child.only_here": "two",
    }  # fmt: skip
    assert list(built.directory.methods) == ["only_here"]  # greet may mean either class's


@pytest.mark.parametrize("name", ["absent", "Child.absent", "TABLE.x", "Child.polite"])
def test_what_cannot_go_into_a_page_is_refused(link, name):
    boot = "from tribrach.app import Child, seldom\nreturn Child().polite(), seldom"
    with pytest.raises(FileError, match=f"source_pages.py.* app.{name}"):
        link(boot, app=PAGED, pages={"one": {"app": name}})


@pytest.mark.parametrize("test", ["x is Rare", "isinstance(x, (int, Rare))"])
def test_the_identity_of_what_may_be_loaded_twice_is_not_tested(link, test):
    app = dedent(PAGED) + f"def ask(x): return {test}"
    with pytest.raises(FileError, match="source_app.py, line 15: Rare is loaded on demand"):
        link("from tribrach.app import ask\nreturn ask", app=app, pages={"one": {"app": "Rare"}})


def test_the_cache_drops_the_longest_unused_but_not_what_is_held_or_in_hand(run):
    """Two of these units fit."""
    text = "from tribrach.app import log\nlog.append(%r)\nclass Thing:\n part = None\n bulk = %r"
    modules = {name: text % (name, b"." * 9000) for name in "abcd"}
    uses = "".join(
        f"def {n}():\n from tribrach.{n} import Thing\n return Thing()\n" for n in "abcd"
    )
    boot = uses + dedent("""
        from tribrach.app import log
        from tribrach.resident import age, hold
        def loads(*steps):
            del log[:]
            for step in steps:
                age()
                for use in step:
                    use()
            return "".join(log)
        found = [loads([a], [b], [a], [c], [a], [b]), loads([c, d, a, c, d, a])]
        hold([a()])
        return found + [loads([b], [c], [d], [a])]
    """)
    assert run(boot, app="log = []", **modules)[0] == ["abcb", "cda", "bcd"]


def test_the_wording_of_an_error_stays_in_flash_until_it_is_raised(run):
    app = """
        def check(size):
            if size > 5:
                raise ValueError("größer als %d is too much" % size)
            return "an ordinary long text"
    """
    boot = """
        from tribrach.app import check
        from tribrach.resident import LOADED
        found = [check(1), len(LOADED)]
        try:
            check(7)
        except ValueError as error:
            return found + [str(error), len(LOADED)]
    """
    result, built = run(boot, app=app)
    assert result == ["an ordinary long text", 0, "größer als 7 is too much", 1]
    assert b"too much" not in built.members["/tribrach/__init__.mpy"]


def test_resident_strings_are_names(run):
    app = "ROWS = ('a row too long to be a name', 'Köln')\ndef text(): return 'another long text'"
    boot = """
        from tribrach.app import ROWS, text
        return [row is row.encode().decode() for row in ROWS + (text(),)], ROWS[1]
    """
    assert run(boot, app=app)[0] == ([True] * 3, "Köln")


def test_short_strings_beyond_the_table_stay_whole_and_out_of_it(run):
    words = [f"wörd {i}" for i in range(700)]
    later = f"def words(): return {words}, {tuple(words[-3:])}"
    boot = """
        from tribrach.later import words
        return words(), sum([word is word.encode().decode() for word in words()[0]])
    """
    (found, names), _ = run(boot, later=later)
    assert found == (words, tuple(words[-3:])) and 400 < names < 560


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
        ("return start.__dict__", "SAVED"),
        ("return globals()", "renamed names"),
        ("return getattr(start, 'a%d' % 1)", "prefix_"),
        ("from tribrach import app; app.x = 1", "cannot be set"),
        ("return = 1", "SyntaxError"),
    ],
)
def test_what_cannot_be_followed_is_refused(link, line, cause):
    with pytest.raises(FileError, match=f"source_boot.py, line 2: .*{cause}"):
        link(line, app="x = 0")


def test_a_missing_name_is_refused(link):
    with pytest.raises(FileError, match="no tribrach.app.absent"):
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
