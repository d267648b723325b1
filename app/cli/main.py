"""The entry point. Each command imports its own machinery, so that the small ones start fast."""

from importlib.metadata import version
from typing import Annotated

import typer

from app.cli import audit, clear, curve, match, rulebook, serve, settle, upkeep
from app.cli.shared import BAD_INPUT
from app.files.text import FileError

cli = typer.Typer(
    help="An exchange for China's provincial medium- and long-term electricity markets.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
cli.command()(serve.serve)
cli.command()(match.match)
cli.command()(clear.clear)
cli.command()(curve.curve)
cli.command()(settle.settle)
cli.command()(rulebook.rulebook)
cli.command()(upkeep.backup)
cli.command()(upkeep.restore)
cli.command()(upkeep.move)
cli.command()(upkeep.rebuild)
cli.add_typer(audit.cli, name="audit")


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
    try:
        cli(prog_name="wattbook")
    except FileError as error:
        typer.echo(f"wattbook: {error}", err=True)
        raise SystemExit(BAD_INPUT) from None
