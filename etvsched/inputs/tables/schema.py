"""What a kind of table holds: all that the table reader needs to know of tasks, stock or routes."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field

from etvsched.errors import InputError
from etvsched.inputs.limits import MAX_TASKS


@dataclass(frozen=True, eq=False)
class Schema:
    """The columns of one kind of table, and how strictly it is read."""

    noun: str  # what a row stands for: "task"
    columns: tuple[str, ...]
    needs: tuple[tuple[str, ...], ...]  # the header must hold one of these sets in full
    needs_in_words: str
    advice: str = ""  # ends the message about a header that lacks them
    synonyms: Mapping[str, Sequence[str]] = field(default_factory=dict)  # pointed out, never read
    times: tuple[str, ...] = ()  # the columns that hold times
    durations: tuple[str, ...] = ()  # those that hold lengths of time, which take a unit too
    mapped_only: tuple[str, ...] = ()  # further columns, read only if a mapping names them
    never_numbers: tuple[str, ...] = ()  # a number in one of these is a count, in a row of totals
    most_rows: int = MAX_TASKS
    may_be_empty: bool = False
    strict: bool = True  # if not, other columns and surplus cells pass in silence
    is_stock: bool = False  # then `table.stock_sheet` and `table.stock_columns` apply
    # By the names in its header: whether a sheet holds, say, the stock and not the tasks.
    is_other_kind: Callable[[set[str]], bool] = lambda _: False

    @property
    def sheet_setting(self) -> str:
        return "table.stock_sheet" if self.is_stock else "table.sheet"

    @property
    def columns_setting(self) -> str:
        return "table.stock_columns" if self.is_stock else "table.columns"

    def lacking(self, present: Collection[str]) -> list[str]:
        """The columns missing from the needed set that is most nearly there."""
        if any(all(map(present.__contains__, names)) for names in self.needs):
            return []
        nearest = max(self.needs, key=lambda names: (sum(n in present for n in names), len(names)))
        return [name for name in nearest if name not in present]

    def check_count(self, count: int, where: str) -> None:
        if count == 0 and not self.may_be_empty:
            raise InputError(f"{where}: there are no {self.noun}s; at least one is needed")
        if count > self.most_rows:
            raise InputError(
                f"{where}: there are more {self.noun}s than the limit of {self.most_rows:,}"
            )
