"""Values gathered under their labels, before it is known which point each label means."""

from dataclasses import dataclass, field
from datetime import date

from app.files.grid import Grid
from app.files.intervals.labels import QUARTER, Label
from app.files.intervals.terms import POINTS, DayCurve, Options
from app.files.measures import Unit
from app.files.text import FileError
from events.values import quoted

MOST_CURVES = 200_000

Where = tuple[Grid, int]


@dataclass
class Slots:
    """A curve here has 97 slots: one for each number from 0, or quarter-hour from 00:00."""

    options: Options
    curves: dict[tuple[str | None, date], DayCurve] = field(default_factory=dict)
    grids: dict[tuple[str | None, date], Grid] = field(default_factory=dict)
    # Where each slot was first named, whether or not it had a value.
    named: dict[int, Where] = field(default_factory=dict)
    highest: dict[str | None, int] = field(default_factory=dict)
    first_label: Label | None = None
    units: list[Unit] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    repeats: int = 0

    def slot_of(self, label: Label, grid: Grid, row: int) -> int:
        first = self.first_label = self.first_label or label
        if (label.kind, label.minutes) != (first.kind, first.minutes):
            raise ValueError("this label is not of the same kind or length as those before it")
        if label.kind == "range" and (
            label.minutes not in (15, 30, 60) or label.at % label.minutes
        ):
            raise ValueError("a range must be a quarter, a half or the whole of a clock hour")
        slot, odd = (label.at, 0) if label.kind == "number" else divmod(label.at, QUARTER)
        if odd:
            raise ValueError(f"{label.at // 60:02d}:{label.at % 60:02d} is not on a quarter-hour")
        if not 0 <= slot <= POINTS - (label.kind == "range"):
            raise ValueError(f"point {slot} is not between 1 and {POINTS}")
        self.named.setdefault(slot, (grid, row))
        self.highest[grid.sheet] = max(slot, self.highest.get(grid.sheet, 0))
        return slot

    def curve(self, key: str | None, day: date, grid: Grid, row: int) -> DayCurve:
        if (curve := self.curves.get((key, day))) is None:
            if len(self.curves) >= MOST_CURVES:
                raise grid.error(f"a file may hold at most {MOST_CURVES:,} daily curves", row)
            curve = self.curves[key, day] = DayCurve(key, day, [None] * (POINTS + 1), row)
            self.grids[key, day] = grid
        return curve

    def settle(self, curve: DayCurve, held: int, value: int, label: str) -> int:
        """Which of two values for one point stands."""
        self.repeats += 1
        if held != value and self.options.repeated is None:
            whose = f" for {quoted(curve.key)}" if curve.key else ""
            raise ValueError(
                f"two different values{whose} at {label} of {curve.day}, which begins in row "
                f"{curve.row}; keep one with --repeated first or --repeated last"
            )
        return value if self.options.repeated == "last" else held

    def error(self, curve: DayCurve, cause: object) -> FileError:
        return self.grids[curve.key, curve.day].error(cause, curve.row)

    def note(self, text: str) -> None:
        if len(self.notes) < 50 and text not in self.notes:
            self.notes.append(text)
