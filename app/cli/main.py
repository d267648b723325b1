"""The entry point. Each command imports its own machinery, so that the small ones start fast."""

import gc
import sys
from importlib import import_module
from importlib.metadata import version
from typing import Annotated

import typer

# Each command, and the module in this package that holds it.
_COMMANDS = {
    **{name: name for name in ("serve", "match", "clear", "curve", "settle", "rulebook")},
    **dict.fromkeys(("backup", "restore", "move", "rebuild"), "upkeep"),
    "audit": "audit",
}

cli = typer.Typer(
    help="An exchange for China's provincial medium- and long-term electricity markets.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)


def _print_version(asked: bool) -> None:
    if asked:
        typer.echo(version("wattbook"))
        raise typer.Exit


@cli.callback()
def _options(
    _: Annotated[
        bool,
        typer.Option(
            "--version", callback=_print_version, is_eager=True, help="Print the version."
        ),
    ] = False,
) -> None:
    pass


def main() -> None:
    # Imports make many objects and no garbage, which the collector would walk again and again.
    gc.set_threshold(20_000)
    from app.cli.shared import BAD_INPUT
    from app.files.text import FileError

    for name in [name for name in sys.argv[1:2] if name in _COMMANDS] or _COMMANDS:
        module = import_module(f"app.cli.{_COMMANDS[name]}")
        if hasattr(module, "cli"):
            cli.add_typer(module.cli, name=name)
        else:
            cli.command()(getattr(module, name))
    try:
        cli(prog_name="wattbook")
    except FileError as error:
        typer.echo(f"wattbook: {error}", err=True)
        raise SystemExit(BAD_INPUT) from None
