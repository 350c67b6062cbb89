"""The CSV file of a sweep, to which each run is added as it ends."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterable
from dataclasses import astuple, fields
from pathlib import Path
from typing import Any, get_args

from .._errors import InvalidInputError
from .runs import Run, Status

VERSION = "1"
COLUMNS = [column.name for column in fields(Run)]
TEXT_COLUMNS = ("problem", "solver", "setup", "status", "reason")
# A spreadsheet takes a cell that begins with one of these for a formula, unless an apostrophe comes first.
FORMULA_SIGNS = ("=", "+", "-", "@")


def _as_text(cell: object) -> object:
    """An apostrophe is doubled too, so that reading can always take one off."""
    if isinstance(cell, str) and (cell.lstrip().startswith(FORMULA_SIGNS) or cell.startswith(("'", "\t", "\r", "\n"))):
        return f"'{cell}"
    return cell


def _line(cells: Iterable[object]) -> bytes:
    text = io.StringIO()
    # The writer quotes a cell that holds any character of its line ending, and a bare \r would begin a row too.
    csv.writer(text, lineterminator="\r\n").writerow(map(_as_text, cells))
    return (text.getvalue().removesuffix("\r\n") + "\n").encode(errors="backslashreplace")


HEADER = _line(["version", *COLUMNS])


def resume(file: Path) -> list[Run]:
    """The runs in `file`, which is made if need be, and left ready for more rows.

    A last row that was cut short is removed. One that lacks only its newline, as editors save it, is kept.
    """
    content = file.read_bytes() if file.exists() else b""
    if HEADER.startswith(content):
        file.write_bytes(HEADER)
        return []
    whole = content[: _length_of_whole_rows(content)]
    runs = parse(whole, file)
    with file.open("r+b") as opened:
        opened.truncate(len(whole))
        if not whole.endswith(b"\n"):
            opened.seek(len(whole))
            opened.write(b"\n")
    return runs


def _length_of_whole_rows(content: bytes) -> int:
    """All of `content`, unless its last row ends inside quotes or a character, or lacks cells and its newline."""
    lines = content.splitlines(keepends=True)
    rows = csv.reader((line.decode(errors="replace") for line in lines), strict=True)
    row_ends = [0]
    cells = 0
    try:
        for row in rows:
            row_ends.append(rows.line_num)
            cells = len(row)
    except csv.Error as error:
        # A quote that was opened by mistake swallows the rows after it, which must not be taken for one cut row.
        swallows_rows = any(line.startswith(f"{VERSION},".encode()) for line in lines[row_ends[-1] + 1 :])
        is_cut = "unexpected end of data" in str(error) and not swallows_rows
        return sum(map(len, lines[: row_ends[-1]])) if is_cut else len(content)
    is_unfinished = cells <= len(COLUMNS) or lines[-1].decode(errors="replace").endswith("\ufffd")
    if is_unfinished and not content.endswith((b"\n", b"\r")):
        return sum(map(len, lines[: row_ends[-2]]))
    return len(content)


def append(file: Path, run: Run) -> None:
    with file.open("ab") as opened:
        opened.write(_line([VERSION, *astuple(run)]))


def parse(content: bytes, file: Path) -> list[Run]:
    """Rows get added to the file, so it must keep the form in which it was written."""
    try:
        rows = csv.reader(io.StringIO(content.decode("utf-8-sig"), newline=None), strict=True)
    except UnicodeDecodeError as error:
        raise InvalidInputError("the text is not UTF-8", f"byte {error.start}", str(file)) from None
    try:
        if next(rows, None) != ["version", *COLUMNS]:
            raise ValueError(f"the results of a sweep begin with the line {HEADER.decode().strip()}")
        return [_run(row) for row in rows if "".join(row).strip()]
    except (ValueError, csv.Error) as error:
        raise InvalidInputError(str(error), f"line {max(rows.line_num, 1)}", str(file)) from None


def _run(row: list[str]) -> Run:
    version, *cells = row
    if version != VERSION:
        raise ValueError(f"this release reads version {VERSION}, not {version!r}")
    if len(cells) != len(COLUMNS):
        raise ValueError(f"expected {len(COLUMNS) + 1} cells, but found {len(row)}")
    return Run(*(_value(column, cell) for column, cell in zip(COLUMNS, cells, strict=True)))


def _value(column: str, cell: str) -> Any:
    if column == "status" and cell not in get_args(Status):
        raise ValueError(f"the status {cell!r} is not one of {', '.join(get_args(Status))}")
    if column in TEXT_COLUMNS:
        return cell.removeprefix("'")
    if column == "seed":
        return int(cell)
    return float(cell) if cell else None
