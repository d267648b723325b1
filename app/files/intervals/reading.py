"""Reading an interval file: its sheets, the column that is asked for, and then its curves."""

from app.files.cells import first_filled, is_footer, narrow
from app.files.grid import Grid, read_grids
from app.files.intervals.headings import matching, word
from app.files.intervals.layout import Plan, ValueColumn, find_plan
from app.files.intervals.points import to_points
from app.files.intervals.rows import RowReader
from app.files.intervals.slots import Slots
from app.files.intervals.terms import IntervalFile, MissingColumnError, Options
from app.files.measures import unit_of, unknown_unit
from app.files.text import FileError
from events.values import quoted

_MOST_ITEMS = 200


def read_intervals(name: str, data: bytes, options: Options) -> IntervalFile:
    if options.unit is not None and unit_of(options.unit) is None:
        raise FileError(name, f"--unit: {unknown_unit(options.unit)}")
    plans, skipped = _plans(name, data)
    slots = Slots(options)
    for grid in skipped:
        slots.note(f"skipped sheet {grid.sheet}: it has no table of intervals")
    columns: list[str] = []
    column = None
    for plan in plans:
        items = _items(plan)
        names = items or _names(plan)
        columns += [each for each in names if each not in columns]
        chosen = _choose(plan, names, options.column)
        if column and chosen and not options.column and word(chosen) != word(column):
            cause = f"this sheet holds `{chosen}` and another `{column}`; save them apart"
            raise plan.grid.error(cause, plan.row)
        column = column or chosen
        RowReader(plan, _columns(plan, chosen, items), chosen if items else None, slots).read()

    plan = plans[0]
    if not slots.curves or slots.first_label is None:
        raise plan.grid.error("there are no rows under the header", plan.row)
    heading = "" if plan.label is None else word(plan.header[plan.label])
    points, curves = to_points(slots, slots.first_label, heading)
    if options.day:
        curves = [curve for curve in curves if curve.day == options.day]
        if not curves:
            cause = f"the file has its own dates, and not {options.day}; leave out --date"
            raise plan.grid.error(cause, plan.row)
    if slots.repeats:
        kept = f"the {options.repeated} is kept" if options.repeated else "the values agree"
        slots.note(f"points given more than once: {slots.repeats}; {kept}")
    unit = slots.units[0].spelling if slots.units else None
    return IntervalFile(plan.layout, points, column, columns, unit, slots.notes, curves)


def _plans(name: str, data: bytes) -> tuple[list[Plan], list[Grid]]:
    found = [(grid, find_plan(grid)) for grid in read_grids(name, data)]
    if not (plans := [plan for _, plan in found if plan]):
        raise found[0][0].error(
            "no header with times of day and values; expected columns such as `date`, `point` "
            "and `quantity`, or the times side by side",
            1,
        )
    return plans, [grid for grid, plan in found if plan is None]


def _names(plan: Plan) -> list[str]:
    return list(dict.fromkeys(column.name for column in plan.values if column.name))


def _items(plan: Plan) -> list[str]:
    """A wide table may name its series down a column, as a long one does in its header."""
    if plan.item is None or plan.layout == "long" or len(_names(plan)) > 1:
        return []
    items: dict[str, str | None] = {}
    keys = set()
    for number, cells in plan.grid.rows(after=plan.row):
        item = narrow(cells[plan.item]) if plan.item < len(cells) else ""
        if item and item != plan.header[plan.item] and not is_footer(first_filled(cells)):
            items[item] = None
            keys.add((item, "" if plan.key is None else "".join(cells[plan.key : plan.key + 1])))
            if len(items) > _MOST_ITEMS:
                raise plan.grid.error(f"a file may hold at most {_MOST_ITEMS} series", number)
    # Where each key has one type, the type describes the key: wind, solar.
    if len(items) > 1 and len({key for _, key in keys}) == len(keys):
        return []
    return list(items)


def _choose(plan: Plan, names: list[str], wanted: str | None) -> str | None:
    found = names if wanted is None else matching(wanted, names)
    listed = ", ".join(f"`{name}`" for name in (found or names)[:30])
    if wanted is not None and not found:
        others = f"choose one of {listed} with --column" if names else "leave out --column"
        cause = f"no value column is named {quoted(wanted)}; {others}"
        raise MissingColumnError(plan.grid.name, cause, plan.row)
    if len(found) > 1:
        cause = f"there are several value columns; choose one of {listed} with --column"
        raise plan.grid.error(cause, plan.row)
    return found[0] if found else None


def _columns(plan: Plan, chosen: str | None, items: list[str]) -> list[ValueColumn]:
    if items or chosen is None:
        return plan.values
    columns = [column for column in plan.values if column.name == chosen]
    if plan.layout == "long" and len(columns) > 1:
        raise plan.grid.error(f"two columns are headed `{chosen}`; remove one", plan.row)
    return columns
