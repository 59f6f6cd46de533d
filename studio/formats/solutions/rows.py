"""Tables with a solution in each row, where one bad row must not cost the others."""

from collections.abc import Callable, Iterator
from datetime import datetime

from studio.errors import InputError
from studio.formats.entry import Entry
from studio.formats.table import Column, Row, Table
from studio.formats.time_columns import Clock


def entries(table: Table, when: Column, entry_of: Callable[[Row, datetime], Entry]) -> Iterator[Entry]:
    clock, empty = None, True
    for rows in table.batches():
        clock = clock or Clock(table, when, [row for row in rows if isinstance(row, Row)])
        for row in rows:
            time_utc, empty = None, False
            try:
                if isinstance(row, InputError):
                    raise row
                time_utc = clock.of(row)
                yield entry_of(row, time_utc)
            except InputError as error:
                yield Entry(time_utc, error.with_traceback(None))
    if empty:
        raise table.source.error("The table has a header, but no rows")
