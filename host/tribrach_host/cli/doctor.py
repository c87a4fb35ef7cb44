"""`tribrach doctor`"""

import click

from tribrach_host.cli._device import Terminal, port_option, timeout_option


@click.command()
@port_option
@timeout_option
def command(port: str | None, timeout: float) -> None:
    """Find out why the controller cannot be reached, and show its error log.

    \b
    Example:
      tribrach doctor
    """
    from tribrach_host.device.doctor import diagnose

    terminal = Terminal()
    diagnose(port, timeout, terminal)
    terminal.finish()
