"""Runs reference cases through their adapters, on CPython and on MicroPython."""

import json
import sys

from tribrach.core import SurveyError


def run(adapter, kind, given):
    kinds = __import__("cases." + adapter, None, None, ("KINDS",)).KINDS
    try:
        return kinds[kind](given)
    except SurveyError as error:
        return {"refused": True, "cause": str(error)}


def run_file(path):
    """Print a result for each line of [adapter, kind, input]. RAM holds one adapter at a time."""
    resident = list(sys.modules)
    last = None
    with open(path) as lines:
        for line in lines:
            adapter, kind, given = json.loads(line)
            if adapter != last:
                for name in [name for name in sys.modules if name not in resident]:
                    del sys.modules[name]
                    package, _, child = str(name).rpartition(".")
                    if package in resident:
                        delattr(sys.modules[package], child)
                last = adapter
            print(json.dumps(run(adapter, kind, given)))
