"""What can be wrong with a file, or with a table that is read by its columns' names."""

from projections.remarks import Phrase

FILE_TOO_LARGE = Phrase("file_too_large", "a file may hold at most {mib} MiB")
TOO_MANY_ROWS = Phrase("too_many_rows", "a file may hold at most {most:count} rows")
ROW_TOO_LONG = Phrase("row_too_long", "a row may hold at most {mib} MiB")
UNKNOWN_ENCODING = Phrase(
    "unknown_encoding", "the text is not UTF-8, UTF-16 or GBK; save it as UTF-8"
)
WEB_PAGE = Phrase("web_page", "this is a web page or XML; open it in Excel and save it as xlsx")
BROKEN_TEXT = Phrase("unclosed_quotation", "{error}; is a quotation mark unclosed?")
ROW_TOO_WIDE = Phrase(
    "row_too_wide", "{cells} cells under {headers} headers[; is a {delimiter:quoted} unquoted?]"
)

WORKBOOK_EMPTY = Phrase("workbook_empty", "the workbook is empty")
WORKBOOK_UNREADABLE = Phrase(
    "workbook_unreadable",
    "the workbook is damaged, has a password or is no xlsx or xls; save it again as xlsx",
)
WORKBOOK_TOO_LARGE = Phrase(
    "workbook_too_large",
    "the workbook is damaged or too large: it may hold {sheets:count} sheets and {cells:count} "
    "cells, {sheet_cells:count} on one sheet, counting the empty ones before the last, "
    "and must open in {mib:count} MiB",
)
UNPACKS_TOO_LARGE = Phrase("unpacks_too_large", "a workbook may unpack to at most {gib} GiB")
WORKBOOK_TOO_SLOW = Phrase(
    "workbook_too_slow", "the workbook did not open in {seconds} s; save it as CSV"
)
WORKBOOK_NOT_OPENED = Phrase("workbook_not_opened", "the workbook could not be opened: {error}")

MISSING_COLUMNS = Phrase("missing_columns", "the header has no column {columns}", ("headings",))
REPEATED_COLUMN = Phrase("repeated_column", "two columns are headed `{name}`; remove one")
UNKNOWN_MEASURE = Phrase(
    "unknown_measure",
    "[{option}: ]unknown unit {value:quoted}; use kWh, MWh, 万千瓦时, kW, MW, 元/MWh or 元/kWh",
)
WRONG_MEASURE = Phrase(
    "measure_unfit_for_column", "{value} is a unit of {dimension}, which this column does not hold"
)

EMPTY_CELL = Phrase("empty_cell", "`{column}` is empty", ("heading",))
NOT_A_CHOICE = Phrase("not_a_choice", "{value:quoted} is not one of {choices}", ("spellings",))
NOT_A_DATE = Phrase(
    "not_a_date", "{value:quoted} is not a date with the year first, such as 2027-01-11"
)
DAY_WITH_TIME = Phrase("day_with_time", "{value:quoted} has a time; give the day")
DAY_OR_MONTH = Phrase(
    "day_or_month", "a date cell may mean {day} or {month}; enter one of them as text"
)
NO_SUCH_UNIT = Phrase("unit_not_enrolled", "there is no unit {unit:quoted}")

BID_UNTIMED = Phrase("bid_untimed", "`time` is empty, but other rows have one")
SELLER_WITHOUT_PRICE = Phrase(
    "seller_without_price", "`price` is empty; only a buyer may take the price"
)
SEVERAL_BIDDERS = Phrase(
    "several_bidders", "it bids for {unit:quoted} too; send a file for each unit"
)

NO_SUCH_PARTY = Phrase(
    "no_such_party", "there is no unit {unit:quoted}; leave a party outside the market empty"
)
CONTRACT_ROWS_DIFFER = Phrase(
    "contract_rows_differ",
    "its parties or terms differ from this contract's in row {other_row}[ of sheet {other_sheet}]",
)
CONTRACT_COUNT = Phrase("contract_row_count", "a contract file holds from 1 to {most} rows")

FIGURE_REPEATED = Phrase(
    "figure_repeated",
    "row {other_row}[ of sheet {other_sheet}] gives another value for this figure; remove one",
)
INPUT_REPEATED = Phrase(
    "input_repeated",
    "row {other_row}[ of sheet {other_sheet}] gives another value for this input; remove one",
)
MONTH_OR_DAYS = Phrase("month_or_days", "give either `month`, or `first_day` and any `last_day`")
NOT_PERIODS = Phrase("not_periods", "{value:quoted} is not a period or a range, such as 1-6")
INPUT_COUNT = Phrase("input_row_count", "a file of inputs holds from 1 to {most} rows")

UNIT_REPEATED = Phrase(
    "unit_repeated", "{unit:quoted} is in row {other_row}[ of sheet {other_sheet}] too"
)
MEMBER_ROWS_DIFFER = Phrase(
    "member_rows_differ",
    "`{column}` differs from the member's first row, {other_row}[ of sheet {other_sheet}]",
    ("heading",),
)
MEMBER_COUNT = Phrase("member_row_count", "a member file holds from 1 to {most} rows")
