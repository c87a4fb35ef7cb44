"""`tribrach install`"""

import click

from tribrach_host.cli._device import Terminal, port_option, timeout_option


@click.command()
@click.option("--board", help="A board's name, or a folder with a board.json.  [default: detect]")
@port_option
@click.option("--replace-main", is_flag=True, help="Rename a main.py that is not Tribrach's.")
@timeout_option
def command(board: str | None, port: str | None, replace_main: bool, timeout: float) -> None:
    """Put the firmware on a board that runs MicroPython, or upgrade it.

    Jobs stay as they are. If it is interrupted, run it again.

    \b
    Examples:
      tribrach install
      tribrach install --board esp32 --port COM5
    """
    from tribrach_host import boards
    from tribrach_host.device import ports
    from tribrach_host.device.install import install

    if board:
        boards.load(board)
    with ports.connect(port, timeout) as transport:
        install(transport, board, replace_main, Terminal())
