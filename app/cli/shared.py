"""What the commands have in common: options, progress, and how they fail."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Annotated, NoReturn

import typer
from rich.console import Console
from rich.progress import Progress

FAILED_VERIFICATION = 1
BAD_INPUT = 2

MARKET_HELP = "gansu, jilin, hunan, ningxia, or the path of a rulebook file."
MarketOption = Annotated[str, typer.Option(metavar="M", help=MARKET_HELP)]


def fail(message: object, status: int = BAD_INPUT) -> NoReturn:
    typer.echo(f"wattbook: {message}", err=True)
    raise typer.Exit(status)


@contextmanager
def progress() -> Iterator[Progress]:
    """On standard error, and only for a person at a terminal."""
    console = Console(stderr=True)
    with Progress(
        console=console, transient=True, disable=not console.is_terminal, redirect_stdout=False
    ) as bars:
        yield bars
