"""What docs/architecture.md promises to someone who adds a workflow."""

import ast
import importlib
import inspect
import os
import pkgutil
import re
import shutil
import subprocess
import sys
from pathlib import Path

import tribrach
from tribrach.job.state import State

ROOT = Path(__file__).parents[1]


def test_the_example_is_a_folder_and_a_line(tmp_path):
    text = (ROOT / "docs/architecture.md").read_text("utf-8")
    rules, screens, line, test = re.findall(r"```python\n(.*?)```", text, re.DOTALL)
    package = shutil.copytree(ROOT / "firmware", tmp_path / "firmware") / "tribrach"
    (package / "workflows/loads").mkdir()
    for name, source in ("__init__", ""), ("rules", rules), ("screens", screens):
        (package / f"workflows/loads/{name}.py").write_text(source, "utf-8")
    table = package / "app/workflows.py"
    table.write_text(table.read_text("utf-8").removesuffix(")\n") + line + ")\n", "utf-8")
    (tmp_path / "test_loads.py").write_text(test, "utf-8")
    path = os.pathsep.join(map(str, (package.parent, ROOT / "host", ROOT / "tests")))
    command = [sys.executable, "-m", "pytest", "-q", "test_loads.py"]
    done = subprocess.run(
        command, cwd=tmp_path, env=os.environ | {"PYTHONPATH": path}, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout


def test_every_state_names_all_its_fields():
    """One that it did not name would be lost with the power, or when its code leaves the RAM."""
    for module in pkgutil.walk_packages(tribrach.__path__, "tribrach."):
        if module.name.split(".")[1] in ("job", "workflows"):
            importlib.import_module(module.name)
    assert len(State.__subclasses__()) > 20
    for kind in State.__subclasses__():
        nodes = list(ast.walk(ast.parse(inspect.getsource(kind))))
        stored = [n for n in nodes if isinstance(n, ast.Attribute) and isinstance(n.ctx, ast.Store)]
        own = {node.attr for node in stored if ast.unparse(node.value) == "self"}
        defaults = set(vars(kind).get("__annotations__", ()))
        assert own | defaults <= set(kind.FIELDS) >= set(kind.SHAPES), kind
