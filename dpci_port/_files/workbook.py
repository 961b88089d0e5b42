"""One sheet of an xlsx or ods workbook."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator

import numpy as np
from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from .._cells import cell_text, listed, name_key
from .grid import Grid
from .limits import check_bytes, check_cells
from .numerals import Cells, is_numeral

# calamine reads these cells as empty, which would make them missing values. Rewritten as text,
# they are reported like any other cell that is not a number.
_LOST_CELLS = (
    # an xlsx error, such as #DIV/0!
    (re.compile(rb'(<(?:\w+:)?c [^>]*)\bt="e"'), rb'\1t="str"'),
    # an xlsx formula that no spreadsheet program has calculated yet
    (
        re.compile(rb'<c (r="\w+")(?: s="\d+")?(?: t="n")?><f>([^<]*)</f>(?:<v ?/>|<v></v>)?</c>'),
        rb'<c \1 t="str"><v>=\2</v></c>',
    ),
    # an ods error
    (re.compile(rb' office:string-value=""([^>]*) \w+:value-type="error"'), rb"\1"),
)
_FILLED_CELL = re.compile(rb'<c r="([A-Z]+)(\d+)"[^>/]*>')


def read_workbook(data: bytes, sheet: str | int | None) -> Grid:
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(_with_lost_cells(data)))
        if sheet is not None:
            return Grid(_cells(book, _sheet_name(book.sheet_names, sheet)))
        return _first_with_numbers(book)
    except (CalamineError, zipfile.BadZipFile, zlib.error, RuntimeError) as error:
        raise ValueError(f"the file is not a readable xlsx or ods workbook ({error})") from None


def _with_lost_cells(data: bytes) -> bytes:
    rewritten = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(rewritten, "w") as target:
        check_bytes(sum(part.file_size for part in source.infolist()))
        for name in source.namelist():
            content = source.read(name)
            if "worksheets/" in name or name == "content.xml":
                _check_extent(content)
                for pattern, replacement in _LOST_CELLS:
                    content = pattern.sub(replacement, content)
            target.writestr(name, content)
    return rewritten.getvalue()


def _check_extent(sheet: bytes) -> None:
    """calamine holds the whole rectangle in memory, so one far-off cell could exhaust it."""
    rows, letters = 0, {b"A"}
    for cell in _FILLED_CELL.finditer(sheet):
        letters.add(cell[1])
        rows = max(rows, int(cell[2]))
    numbers = (sum((sign - 64) * 26**i for i, sign in enumerate(name[::-1])) for name in letters)
    check_cells(rows, max(numbers))


def _sheet_name(names: list[str], sheet: str | int) -> str:
    if sheet in names:
        return str(sheet)
    numbered = {str(number): name for number, name in enumerate(names, 1)}
    named = {name_key(name): name for name in names} if isinstance(sheet, str) else {}
    name = (numbered | named).get(name_key(sheet))
    if name is None:
        raise ValueError(f"there is no sheet {sheet!r}; the sheets are {listed(names)}")
    return name


def _first_with_numbers(book: CalamineWorkbook) -> Grid:
    sheets = {name: cells for name, cells in _visible_sheets(book) if cells.size}
    if not sheets:
        return Grid(np.empty((0, 0), dtype=object))
    names = [name for name, cells in sheets.items() if any(map(is_numeral, cells[:100].ravel()))]
    first, *others = names or sheets
    note = f"read the sheet {first!r}; choose another ({listed(others)}) with --sheet"
    return Grid(sheets[first], notes=[note] if others else [])


def _visible_sheets(book: CalamineWorkbook) -> Iterator[tuple[str, Cells]]:
    for sheet in book.sheets_metadata:
        if sheet.typ == SheetTypeEnum.WorkSheet and sheet.visible == SheetVisibleEnum.Visible:
            yield sheet.name, _cells(book, sheet.name)


def _cells(book: CalamineWorkbook, name: str) -> Cells:
    rows = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
    return np.array([[cell_text(cell) for cell in row] for row in rows], dtype=object, ndmin=2)
