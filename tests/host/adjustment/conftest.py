import json

import pytest
from click.testing import CliRunner

from tribrach_host.cli import cli


@pytest.fixture
def adjust(tmp_path):
    """Runs the command on Gama's input, as a path or as text. An error gives its message."""

    def run(source, *options, code=0):
        if isinstance(source, str):
            (tmp_path / "net.gkf").write_text(source, encoding="utf-8")
            source = tmp_path / "net.gkf"
        arguments = ["adjust", str(source), "--json", "--jobs", str(tmp_path), *map(str, options)]
        result = CliRunner().invoke(cli, arguments)
        assert result.exit_code in (code if isinstance(code, tuple) else (code,)), result.output
        assert not result.exception or isinstance(result.exception, SystemExit), result.exception
        if result.exit_code in (1, 2):
            return result.stderr
        found = json.loads(result.stdout)
        return found | {"by_id": {point["id"]: point for point in found["points"]}}

    return run
