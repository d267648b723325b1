"""`wattbook audit`."""

import asyncio
import os
from collections.abc import AsyncIterator
from pathlib import Path
from typing import Annotated

import typer

from app.audit.verify import DiscrepancyError
from app.audit.verify import verify as verify_lines
from app.cli.shared import FAILED_VERIFICATION, fail, progress
from app.files.text import FileError
from events.entry import UnknownFormatError

cli = typer.Typer(help="Export the log, and check it.", no_args_is_help=True, rich_markup_mode=None)


@cli.command()
def export(
    out: Annotated[Path, typer.Option(metavar="FILE", help="Where to write the log.")],
    data: Annotated[Path | None, typer.Option(metavar="DIR", help="A server's directory.")] = None,
    database: Annotated[str | None, typer.Option(metavar="URL", help="A PostgreSQL URL.")] = None,
    url: Annotated[
        str | None,
        typer.Option("--url", metavar="URL", help="A server. Put the key in WATTBOOK_KEY."),
    ] = None,
) -> None:
    """Write the log as JSON Lines, each line an entry's stored bytes."""
    from app.audit import sources
    from events.store.database import Location, StoreError

    if [data, database, url].count(None) != 2:
        fail("give one of --data, --database and --url")
    source: object
    if url is not None:
        key = os.environ.get("WATTBOOK_KEY") or fail("set WATTBOOK_KEY to an auditor's key")
        source, pages = url, sources.from_server(url, key)
    else:
        try:
            source = location = Location.of_url(database) if database else Location(data)
        except ValueError as error:
            fail(error)
        pages = sources.from_database(location)
    try:
        count = asyncio.run(_write(pages, out))
    except StoreError as error:
        raise FileError(source, error) from None
    except OSError as error:
        raise FileError(out, error.strerror) from None
    typer.echo(f"Wrote {count} entries to {out}", err=True)


async def _write(pages: AsyncIterator[list[bytes]], out: Path) -> int:
    # A log that was cut short still verifies, so one must never be left under the final name.
    in_place = await asyncio.to_thread(lambda: out.exists() and not out.is_file())
    partial = out if in_place else out.with_name(f"{out.name}.partial")
    count = 0
    try:
        with partial.open("wb") as file, progress() as bars:
            bar = bars.add_task("Exporting", total=None)
            async for page in pages:
                file.write(b"\n".join(page) + b"\n")
                count += len(page)
                bars.update(bar, description=f"Exported {count} entries")
        if not in_place:
            partial.replace(out)
    finally:
        if not in_place:
            partial.unlink(missing_ok=True)
    return count


@cli.command()
def verify(file: Annotated[Path, typer.Argument(metavar="FILE", show_default=False)]) -> None:
    """Decide every command again, and compare the events with those in the log."""
    try:
        with file.open("rb") as raw, progress() as bars:
            size = os.fstat(raw.fileno()).st_size
            verified = verify_lines(bars.wrap_file(raw, size, description="Verifying"))
    except OSError as error:
        raise FileError(file, error.strerror) from None
    except UnknownFormatError as error:
        raise FileError(file, error, 1) from None
    except DiscrepancyError as error:
        fail(f"{file} does not verify at {error}", FAILED_VERIFICATION)
    market = verified.market
    typer.echo(
        f"Verified {verified.entries} entries and {market.trade_count} trades of the market "
        f"{market.rulebook.market}, up to {market.now}"
    )
