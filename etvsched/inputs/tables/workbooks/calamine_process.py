"""A script: a workbook on standard input, its sheets pickled on standard output.

python-calamine sets aside memory for the whole rectangle between a sheet's farthest cells, and
aborts the process if it cannot have it. So it gets a process of its own.
"""

import io
import pickle
import sys
from contextlib import suppress

_MEMORY = 2**29  # bytes


def main() -> None:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    with suppress(ImportError, ValueError):  # Windows has no such limit, and macOS refuses it
        import resource

        resource.setrlimit(resource.RLIMIT_DATA, (_MEMORY, _MEMORY))
    book = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
    sheets = [
        (
            sheet.name,
            sheet.visible == SheetVisibleEnum.Visible,
            book.get_sheet_by_name(sheet.name).to_python(skip_empty_area=False),
        )
        for sheet in book.sheets_metadata
        if sheet.typ == SheetTypeEnum.WorkSheet
    ]
    pickle.dump(sheets, sys.stdout.buffer)


if __name__ == "__main__":
    main()
