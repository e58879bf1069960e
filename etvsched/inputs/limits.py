"""The largest input that is accepted, and the defaults that the commands and the API share."""

from etvsched.errors import InputError

DEFAULT_TIME_LIMIT = 10.0  # s
DEFAULT_POLICIES = "fifo,nearest,due,replan"

MAX_TASKS = 10_000
MAX_GATES = 256
MAX_ZONES = 256
MAX_ETVS = 8
MAX_GATE_PLACES = 100
MAX_GATE_OUTAGES = 2_000
MAX_ETV_OUTAGES = 200  # the solver scans them for each operation
MAX_PRIORITY = 10**6
MAX_STOCK = 200_000  # slots of a rack with stock: the choice of slots keeps arrays over them all
MAX_DIMENSIONS = 10_000
MAX_TRIALS = 100_000
MAX_SWEEP_POINTS = 10_000
MAX_SWEEP_AXES = 100
MAX_PRECEDENCE_PAIRS = 1_000_000
MAX_COORDINATE_NODES = 5_000  # their matrix takes 200 MB, like the largest that a file can list

MAX_FILE_MB = 50
MAX_FILE_BYTES = MAX_FILE_MB * 2**20  # packed and unpacked
MAX_ARCHIVE_MEMBERS = 10_000
MAX_YAML_DEPTH = 32
MAX_YAML_NODES = 1_000_000  # with every alias expanded
MAX_TABLE_LINES = 2**20  # a full spreadsheet
MAX_LINE_LENGTH = 1_000_000
MAX_ROW_CELLS = 16_384  # the width of a spreadsheet
MAX_SHEETS = 256
MAX_CELL_LENGTH = 32_767  # in a workbook; spreadsheets hold no more
MAX_WORKBOOK_ELEMENTS = 3_000_000  # more than real cells can fit into the largest file
MAX_ROW_ELEMENTS = 500_000  # XML that is held at once: a row, or the styles

# These keep every time finite, and leave room for sums of counters in 64 bits.
MAX_RACK_SIDE = 100_000
MAX_SECONDS = 10**9
MAX_TIME_SPAN = 10**6  # s: a handling time, a clearing time or a safety margin
MAX_MATRIX_ENTRY = 10**12
MAX_INTEGER = 10**18


class PastLimitError(Exception):
    """A limit was passed, in code that does not know the file's name. `reading_as` adds it."""


def check_batch_size(cases: int, algorithms: int, runs: int) -> None:
    if (trials := cases * algorithms * runs) > MAX_TRIALS:
        raise InputError(
            f"{cases:,} cases × {algorithms} algorithms × {runs:,} runs make {trials:,} trials; "
            f"a batch may hold at most {MAX_TRIALS:,}"
        )
