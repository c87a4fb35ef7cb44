"""An import hook that rounds every float operation of the firmware to 32 bits, as a chip does.

`load("tribrach.core.geometry")` gives a copy that never enters `sys.modules`, so it coexists with
the normal import. Whatever the copy imports of ours, even inside a function, is a copy too; that
includes SurveyError.
"""

import ast
import builtins
import math
import operator
import struct
import types
from pathlib import Path

TESTS = Path(__file__).resolve().parent.parent
_ROOTS = {"tribrach": TESTS.parent / "firmware", "cases": TESTS}
_SINGLE = struct.Struct("f")
_ARITHMETIC = {
    ast.Add: "add",
    ast.Sub: "sub",
    ast.Mult: "mul",
    ast.Div: "truediv",
    ast.FloorDiv: "floordiv",
    ast.Mod: "mod",
    ast.Pow: "pow",
}
_ORDER = (ast.Lt, ast.LtE, ast.Gt, ast.GtE, ast.Eq, ast.NotEq)
_MATH = (
    "acos acosh asin asinh atan atan2 atanh ceil copysign cos cosh degrees erf erfc exp expm1 fabs "
    "floor fmod frexp gamma isfinite isinf isnan lgamma log log10 log2 modf pow radians sin sinh "
    "sqrt tan tanh trunc"
)


def single(value):
    """The 32-bit float that MicroPython makes of a number."""
    if isinstance(value, int) and abs(value) >> 32:
        # A long integer is converted 16 bits at a time, with a rounding at each step.
        high, low = divmod(abs(value), 1 << 16)
        return single((single(high) * 65536.0 + low) * (-1 if value < 0 else 1))
    try:
        return _SINGLE.unpack(_SINGLE.pack(value))[0]
    except OverflowError:
        return math.copysign(math.inf, value)


def _rounded(result):
    if isinstance(result, tuple):
        return tuple(_rounded(part) for part in result)
    return single(result) if isinstance(result, float) else result


def _binary(operation, always=False):
    def apply(a, b):
        numbers = isinstance(a, (int, float)) and isinstance(b, (int, float))
        if not numbers:
            return operation(a, b)
        if always or isinstance(a, float) or isinstance(b, float):
            a, b = single(a), single(b)
        return _rounded(operation(a, b))

    return apply


class _Compared:
    """An operand of a comparison: an integer becomes a float before it meets one."""

    def __init__(self, value):
        self.value = value


def _comparison(name):
    compare = _binary(getattr(operator, name))
    return lambda a, b: compare(a.value, b.value)


for _name in ("lt", "le", "gt", "ge", "eq", "ne"):
    setattr(_Compared, f"__{_name}__", _comparison(_name))

_OPERATIONS = {
    f"_f32_{prefix}{name}": _binary(getattr(operator, prefix + name), name == "truediv")
    for name in _ARITHMETIC.values()
    for prefix in ("", "i")
}


class _FloatType(type):
    def __instancecheck__(cls, value):
        return isinstance(value, float)

    def __call__(cls, value=0.0):
        return single(value if isinstance(value, int) else float(value))


def _sum(values, start=0):
    for value in values:
        start = _OPERATIONS["_f32_add"](start, value)
    return start


def _round(value, places=None):
    if places is None or not isinstance(value, float):
        return round(single(value) if isinstance(value, float) else value, places)
    scale = single(10.0**places)
    return single(single(round(single(value * scale))) / scale)


def _pow(base, exponent, modulus=None):
    return pow(base, exponent, modulus) if modulus else _OPERATIONS["_f32_pow"](base, exponent)


def _math():
    """The functions that MicroPython's math has, and no others."""

    def wrap(function):
        return lambda *arguments: _rounded(function(*map(single, arguments)))

    module = types.ModuleType("math")
    for name in _MATH.split():
        setattr(module, name, wrap(getattr(math, name)))
    for name in ("pi", "e", "tau", "inf", "nan"):
        setattr(module, name, single(getattr(math, name)))
    module.ldexp = lambda value, exponent: single(math.ldexp(single(value), exponent))
    return module


def _call(name, *arguments):
    return ast.Call(ast.Name(name, ast.Load()), list(arguments), [])


class _Rewriter(ast.NodeTransformer):
    def visit_Constant(self, node):
        if isinstance(node.value, float):
            node.value = single(node.value)
        return node

    def visit_BinOp(self, node):
        self.generic_visit(node)
        name = _ARITHMETIC.get(type(node.op))
        if name is None:
            return node
        return ast.copy_location(_call(f"_f32_{name}", node.left, node.right), node)

    def visit_Compare(self, node):
        self.generic_visit(node)
        if all(isinstance(op, _ORDER) for op in node.ops):
            node.left = _call("_f32_compared", node.left)
            node.comparators = [_call("_f32_compared", each) for each in node.comparators]
        return node

    def visit_AugAssign(self, node):
        self.generic_visit(node)
        name = _ARITHMETIC.get(type(node.op))
        if name is None:
            return node
        steps = []
        fields = dict(ast.iter_fields(node.target))
        for field in ("value", "slice"):  # the parts of the target are evaluated once
            if field in fields:
                steps.append(ast.Assign([ast.Name(f"_f32_{field}", ast.Store())], fields[field]))
                fields[field] = ast.Name(f"_f32_{field}", ast.Load())
        old, new = (type(node.target)(**fields | {"ctx": c}) for c in (ast.Load(), ast.Store()))
        steps.append(ast.Assign([new], _call(f"_f32_i{name}", old, node.value)))
        return [ast.copy_location(step, node) for step in steps]


_modules = {"math": _math()}


def _import(name, globals=None, locals=None, fromlist=(), level=0):
    if level:
        name = ".".join(filter(None, [globals["__package__"].rsplit(".", level - 1)[0], name]))
    top = name.partition(".")[0]
    if top not in _ROOTS and top != "math":
        return builtins.__import__(name, globals, locals, fromlist)
    module = load(name)
    for item in fromlist or ():
        if not hasattr(module, item) and top != "math" and _find(f"{name}.{item}"):
            load(f"{name}.{item}")
    return module if fromlist else load(top)


_BUILTINS = vars(builtins) | _OPERATIONS
_BUILTINS |= {
    "__import__": _import,
    "_f32_compared": _Compared,
    "divmod": _binary(divmod),
    "float": _FloatType("float", (), {}),
    "pow": _pow,
    "round": _round,
    "sum": _sum,
}


def execute(source, filename="<float32>", module=None):
    """Run source with 32-bit floats, and return it as a module."""
    module = module or types.ModuleType("float32_source")
    tree = ast.fix_missing_locations(_Rewriter().visit(ast.parse(source, filename)))
    module.__builtins__ = _BUILTINS
    exec(compile(tree, filename, "exec"), vars(module))
    return module


def _find(name):
    path = _ROOTS[name.partition(".")[0]].joinpath(*name.split("."))
    return next((p for p in (path.with_suffix(".py"), path) if p.exists()), None)


def load(name):
    """The 32-bit copy of a module of the firmware or of tests/cases."""
    if name in _modules:
        return _modules[name]
    parent, _, child = name.rpartition(".")
    package = load(parent) if parent else None
    if name in _modules:
        return _modules[name]
    path = _find(name)
    if path is None:
        raise ModuleNotFoundError(f"No module named {name!r}", name=name)
    module = _modules[name] = types.ModuleType(name)
    module.__package__ = name if path.is_dir() else parent
    path = path / "__init__.py" if path.is_dir() else path
    try:
        if path.exists():
            execute(path.read_text(encoding="utf-8"), str(path), module)
    except BaseException:
        del _modules[name]
        raise
    if package:
        setattr(package, child, module)
    return module
