import math
import sys

import pytest

from support import float32
from tribrach.core import geometry

NAIVE = """
from math import pi, sin
def east(station, bearing, distance):
    return float(station) + float(distance) * sin(float(bearing) * pi / 200)
"""
# Each is exact in float64 or differs there, so each shows one rounding rule.
RULES = {
    "0.1": 0.10000000149011612,
    "float('32392674.84')": 32392674.0,
    "16777217 + 0.0": 16777216.0,
    "16777217 - 16777216.0": 0.0,
    "16777217 / 1": 16777216.0,
    "1 / 3": 0.3333333432674408,
    "16777217 == 16777216.0": True,
    "0 < 16777216.0 < 16777217": False,
    "sum([16777216.0, 1.0, 1.0])": 16777216.0,
    "pow(3.0, 17)": 129140160.0,
    "3 ** -1": 0.3333333432674408,
    "round(2.7182817, 2)": 2.7200000286102295,
    "round(16777217 * 1.0)": 16777216,
    "math.sqrt(2)": 1.4142135381698608,
    "math.floor(16777217.0)": 16777216,
    "math.pi": 3.1415927410125732,
    "1e30 * 1e30": math.inf,
    "10**20 + 1": 100000000000000000001,
    "'%d' % 16777217": "16777217",
    "isinstance(0.5, float)": True,
}


def test_catches_a_naive_formula():
    arguments = "32392674.84", "37.5", "250.1"
    plain = {}
    exec(NAIVE, plain)
    exact = 32392674.84 + 250.1 * math.sin(37.5 * math.pi / 200)
    assert plain["east"](*arguments) == pytest.approx(exact, abs=1e-6)
    assert abs(float32.execute(NAIVE).east(*arguments) - exact) > 0.1


@pytest.mark.parametrize("expression", RULES)
def test_rounds(expression):
    assert float32.execute(f"import math\nvalue = {expression}").value == RULES[expression]


def test_augmented_assignment_rounds_and_evaluates_its_target_once():
    module = float32.execute(
        "class Box: pass\n"
        "box = Box(); name = box.value = 16777216.0; items = same = [name]; indices = [0]\n"
        "name += 1; box.value += 1; items[indices.pop()] += 1; items += [2]"
    )
    assert (module.name, module.box.value, module.same) == (2.0**24, 2.0**24, [2.0**24, 2])


def test_math_lacks_what_the_chip_lacks():
    with pytest.raises(ImportError):
        float32.execute("from math import hypot")


def test_copy_coexists_with_the_normal_import():
    copy = float32.load("tribrach.core.geometry")
    assert sys.modules["tribrach.core.geometry"] is geometry
    assert copy.RADIAN == float32.single(copy.RADIAN) != geometry.RADIAN
    assert float32.load("tribrach.core.reduction").components is copy.components


@pytest.mark.pico
def test_arithmetic_agrees_with_the_chip():
    from support.pico import Pico

    # MicroPython's own parser can be a unit in the last place off, so no literal is compared.
    expressions = [
        "16777217 / 3",
        "3239267484123 / 7",
        "-987654321987654321 / 1000003",
        "123456789 * (1 / 3) - 41152263",
        "sum([1 / 3] * 100)",
        "math.sqrt(10**17 + 12345)",
        "float(16777217 == 16777216 / 1)",
    ]
    code = f"import math, struct\nbits = [struct.pack('f', v) for v in ({', '.join(expressions)})]"
    assert Pico({}).exec(code + "\nprint(bits)").strip() == str(float32.execute(code).bits)
