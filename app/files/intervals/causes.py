"""What can be wrong with an interval file, and what its reader notes of one that it could read."""

from projections.remarks import Phrase

NO_HEADER = Phrase(
    "no_interval_header",
    "no header with times of day and values; expected columns such as `date`, `point` "
    "and `quantity`, or the times side by side",
)
NO_ROWS = Phrase("no_rows", "there are no rows under the header")
NO_VALUES = Phrase("no_values", "it holds no values")
TOO_MANY_SERIES = Phrase("too_many_series", "a file may hold at most {most} series")
TOO_MANY_CURVES = Phrase("too_many_curves", "a file may hold at most {most:count} daily curves")

SEVERAL_COLUMNS = Phrase(
    "several_value_columns", "there are several value columns; choose one of {names} with --column"
)
NO_SUCH_COLUMN = Phrase(
    "no_such_value_column",
    "no value column is named {name:quoted}; choose one of {names} with --column",
)
COLUMNS_UNNAMED = Phrase(
    "value_columns_unnamed", "no value column is named {name:quoted}; leave out --column"
)
SHEETS_DIFFER = Phrase(
    "sheets_differ_in_column", "this sheet holds `{name}` and another `{other}`; save them apart"
)

NO_DATE = Phrase("no_date", "no date in a column, a title or a name; give it with --date")
TWO_DATES = Phrase(
    "two_dates", "the names and titles give both {day} and {other}; choose with --date"
)
EMPTY_DATE = Phrase("empty_date", "the date is empty")
DATE_ABSENT = Phrase("date_absent", "the file has its own dates, and not {day}; leave out --date")
DAY_NOT_KEPT = Phrase("day_not_kept", "{day} is outside the years that are kept")

NOT_A_LABEL = Phrase(
    "not_a_label", "{value:quoted} is not a point or a time, such as 8, 02:00 or 2027-01-11 02:00"
)
NOT_A_TIME = Phrase("not_a_time_of_day", "{value:quoted} is not a time of day")
MIXED_LABELS = Phrase(
    "mixed_labels", "this label is not of the same kind or length as those before it"
)
ODD_RANGE = Phrase("odd_range", "a range must be a quarter, a half or the whole of a clock hour")
OFF_QUARTER = Phrase("off_quarter_hour", "{time} is not on a quarter-hour")
NO_SUCH_POINT = Phrase("no_such_point", "point {point} is not between 1 and 96")
ODD_MATRIX = Phrase("odd_matrix", "a matrix needs whole hours, and minutes of 0, 15, 30, 45 or 60")
ODD_NUMBERING = Phrase(
    "odd_numbering",
    "the labels run from {lowest} to {highest}, which is not a day of 24, 48 or 96; "
    "number them from 1 under `point` for quarter-hours or `period` for hours",
)
NO_TIMES = Phrase("no_times", "no row has a time of day; add a `point` or `time` column")
START_OR_END = Phrase(
    "start_or_end",
    "the times may mark the start or the end of each interval; "
    "choose with --labels start or --labels end",
)
SHEET_RESOLUTIONS = Phrase(
    "sheets_differ_in_points", "the sheets differ in their points a day; save them apart"
)
DAY_RESOLUTIONS = Phrase(
    "days_differ_in_points", "{day} has {points} points and other days have more; save them apart"
)

_KEEP_ONE = (
    "of {day}, which begins in row {other_row}; keep one with --repeated first or --repeated last"
)
TWO_VALUES = Phrase(
    "two_values", "two different values[ for {key:quoted}] at {label:quoted} " + _KEEP_ONE
)
TWO_MIDNIGHTS = Phrase(
    "two_midnights", "two different values[ for {key:quoted}] at midnight " + _KEEP_ONE
)
COMMA_IN_NUMBER = Phrase(
    "comma_in_number", "{value:quoted} is not a decimal number; write it like 1234.5, with no comma"
)

UNKNOWN_MEASURE = Phrase(
    "unknown_interval_measure",
    "unknown unit {value:quoted}; use kWh, MWh, 万千瓦时, kW, MW, 元/MWh or 元/kWh, "
    "or give one with --unit",
)
WRONG_MEASURE = Phrase(
    "measure_unfit_for_kind", "{value} is a unit of {dimension}, but {wanted} is wanted"
)
MIXED_MEASURES = Phrase("mixed_measures", "{value} and {other} measure different things")
TWO_MEASURES = Phrase(
    "two_measures", "the title names both {value} and {other}; choose with --unit"
)

KEY_ROUNDED = Phrase(
    "key_rounded", "a spreadsheet rounded the key {key}; format its column as text"
)
OTHER_KEY = Phrase(
    "other_key", "it holds data of {key:quoted}, not {given:quoted}; leave out --key"
)
NO_KEY = Phrase("no_key_column", "it names no `unit`; give one there, or with --key")
BAD_NODE = Phrase("bad_node_name", "{key:quoted} cannot be the name of a node")

_ROW = "row {row} of {file}[, sheet {sheet}]"
SHEET_SKIPPED = Phrase("sheet_skipped", "skipped sheet {name}: it has no table of intervals")
FOOTER_SKIPPED = Phrase("footer_skipped", "skipped " + _ROW + ": {value:quoted}")
BLANK_SKIPPED = Phrase("blank_row_skipped", "skipped " + _ROW + ": no date, time or value")
SHORT_ROW = Phrase("short_row", _ROW + " ends early; the rest is missing")
REPEATS_AGREE = Phrase("repeats_agree", "points given more than once: {count}; the values agree")
REPEATS_SETTLED = Phrase(
    "repeats_settled", "points given more than once: {count}; the {kept} is kept"
)
TIMES_MARK = Phrase("times_mark", "each time marks the {edge} of its interval")
READINGS_TAKEN = Phrase("readings_taken", "each reading is taken at the {edge} of its interval")
DATE_FROM_SHEET = Phrase("date_from_sheet", "the date comes from the sheet's name")
DATE_FROM_TITLE = Phrase("date_from_title", "the date comes from the title")
DATE_FROM_FILE = Phrase("date_from_file", "the date comes from the file's name")
DATE_FROM_OPTION = Phrase("date_from_option", "the date comes from --date")
