"""Guessing which heading of an export is which of our columns, and what its values mean."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from etvsched.inputs.drafting.date_columns import date_for
from etvsched.inputs.drafting.flow import to_flow
from etvsched.inputs.drafting.slot_codes import guess_slot_format
from etvsched.inputs.drafting.vocabulary import ULD_CODE, direction_meant, heading_means
from etvsched.inputs.tables import column_kinds
from etvsched.inputs.tables.headings import optional_column, resembled, standard_name, zone_in
from etvsched.inputs.tables.mapping import find_heading
from etvsched.inputs.tables.sample import Sample
from etvsched.inputs.tasks.columns import STOCK, TIMES, VISIT_TIMES, task_schema
from etvsched.inputs.tasks.known_terminal import SLOT_COLUMNS, KnownTerminal
from etvsched.inputs.values.names import Names
from etvsched.inputs.values.text import fold
from etvsched.inputs.values.timestamps import has_date, has_time_of_day

_OUR_SLOT = re.compile(r"([io]\()?\d+-\d+-\d+\)?")
_OUR_DIRECTIONS = {"in", "out", "i", "o", "inbound", "outbound"}
_MAX_VALUES = 12  # in a column of directions, zones or statuses


@dataclass
class Draft:
    """A `table` section as plain data, with what its user has yet to decide."""

    settings: dict[str, Any]
    comments: dict[tuple[str, ...], str] = field(default_factory=dict)  # by the key they follow
    to_do: dict[str, list[str]] = field(default_factory=dict)  # lines to finish, by setting
    read_as: dict[tuple[str, str], list[str]] = field(default_factory=dict)  # (table, heading)

    def entries(self, setting: str) -> dict[str, Any]:
        """The mapping under a setting. A list of `empty` values becomes one for all columns."""
        given = self.settings.get(setting)
        if not isinstance(given, dict):
            self.settings[setting] = {"*": given} if given and setting == "empty" else {}
        return self.settings[setting]


class Drafter:
    """Adds to a draft what one table suggests. Settings that are there, and fit, are kept."""

    def __init__(self, draft: Draft, sample: Sample, known: KnownTerminal, is_stock: bool) -> None:
        self._draft, self._sample, self._known, self._is_stock = draft, sample, known, is_stock
        self._schema = STOCK if is_stock else task_schema(known.etvs > 1, with_stock=True)
        self._setting = "stock_columns" if is_stock else "columns"
        self._found: dict[str, list[str]] = {}  # our column → its headings
        self._values = {
            heading: [value for value in values if value and not column_kinds.is_placeholder(value)]
            for heading, values in sample.values.items()
        }

    def add(self) -> None:
        self._keep_given()
        self._skip_cancelled()
        self._find_columns()
        if not self._is_stock:
            self._find_times()
            self._translate()
        self._describe_slots()
        self._list_placeholders()
        self._list_what_is_missing()
        for name, headings in self._found.items():
            for heading in headings:
                self._draft.read_as.setdefault((self._sample.where, heading), []).append(name)

    def _unused(self) -> list[str]:
        used = {heading for headings in self._found.values() for heading in headings}
        return [heading for heading in self._values if heading not in used]

    def _map(self, name: str, *headings: str) -> None:
        self._found[name] = list(headings)
        is_ours = [standard_name(zone_in(heading)[0]) for heading in headings] == [name]
        if not is_ours or name in VISIT_TIMES:
            self._draft.entries(self._setting)[name] = [*headings] if headings[1:] else headings[0]

    def _keep_given(self) -> None:
        entries, headings = self._draft.entries(self._setting), list(self._values)
        for name, source in list(entries.items()):
            named = source.get("from") if isinstance(source, dict) else source
            found = [
                find_heading(str(h), headings)
                for h in (named if isinstance(named, list) else [named])
            ]
            if all(found):
                self._found[name] = [headings[at[0]] for at in found]
            else:
                del entries[name]
        for heading in self._unused():
            name = standard_name(zone_in(heading)[0])
            if name in (*self._schema.columns, *VISIT_TIMES) and name not in self._found:
                self._map(name, heading)

    def _skip_cancelled(self) -> None:
        skip = self._draft.entries("skip")
        for heading in self._unused():
            values = self._values[heading]
            if words := column_kinds.not_to_be_done(heading, values):
                skip.setdefault(heading, words[:_MAX_VALUES])
            elif column_kinds.heading_suggests("status", heading) and heading not in skip:
                line = f"{heading}: [VALUE]   # which of {', '.join(values[:5])} leave a row out?"
                self._draft.to_do.setdefault("skip", []).extend([line] * (len(values) > 1))
            else:
                continue
            self._found.setdefault("table.skip", []).append(heading)

    def _find_columns(self) -> None:
        """By their values first, which say more than a heading does."""
        known = self._known
        gates, zones = Names([*known.entrances, *known.exits]), Names(known.zones or ())
        by_values: dict[str, Callable[[str], object]] = {
            "direction": direction_meant,
            "load": ULD_CODE.fullmatch,
            "slot": lambda value: _OUR_SLOT.fullmatch(fold(value)),
            "gate": lambda value: all(map(gates.find, value.split("|"))),
            "zone": zones.find,
        }
        for name, fits in by_values.items():
            self._take(name, partial(self._all_fit, fits=fits, name=name))
        for name in (
            "load",
            "direction",
            *SLOT_COLUMNS[::-1],
            "zone",
            "gate",
            "after",
            "etv",
            "id",
        ):
            self._take(name, partial(self._is_called, name=name))
        if not {"row", "layer", "column"} & self._found.keys():
            self._take("slot", self._holds_slot_codes)
        for name in ("row", "layer", "column") if "slot" in self._found else ():
            if self._draft.entries(self._setting).pop(name, None):  # a code says it all
                del self._found[name]

    def _all_fit(self, heading: str, fits: Callable[[str], object], name: str) -> bool:
        values = self._values[heading][:200]
        if name == "direction" and len(values) < 2 and not heading_means(name, heading):
            return False  # a lone A or E may be anything
        return bool(values) and all(map(fits, values)) and not self._holds_dates(heading)

    def _holds_dates(self, heading: str) -> bool:
        """1-2-14 may be a day or a slot. The rack, the heading and the form then decide."""
        values, size = self._values[heading][:50], self._known.size
        if not column_kinds.holds_dates(values):
            return False
        if column_kinds.heading_suggests("date", heading):
            return True
        if size and not any(guess_slot_format([value], size) for value in values):
            return True
        is_padded = all(re.fullmatch(r"\d\d+\D\d\d\D\d\d+", value) for value in values)
        return is_padded and not heading_means("slot", heading)

    def _holds_slot_codes(self, heading: str) -> bool:
        """Codes with three numbers that fit the rack, whatever the heading."""
        values, size = self._values[heading][:200], self._known.size
        if not size or self._holds_dates(heading) or column_kinds.holds_times("", values):
            return False
        has_three = all(len(re.findall("[0-9]+", value)) == 3 for value in values)
        return has_three and bool(guess_slot_format(values, size))

    def _is_called(self, heading: str, name: str) -> bool:
        values = self._values[heading]
        if name in ("direction", "zone", "gate") and len(values) > _MAX_VALUES:
            return False
        if name == "id" and len(values) < self._sample.rows:  # as a flight number repeats
            return False
        if name == "zone" and not self._known.zones:
            return False
        is_time = column_kinds.holds_dates(values) or column_kinds.holds_times("", values)
        is_called = heading_means(name, heading) or resembled(heading, self._schema) == name
        return is_called and not (self._holds_dates(heading) if name in SLOT_COLUMNS else is_time)

    def _take(self, name: str, fits: Callable[[str], bool]) -> None:
        is_wanted = name in self._schema.columns and name not in self._found
        if is_wanted and (heading := next(filter(fits, self._unused()), None)):
            self._map(name, heading)

    def _find_times(self) -> None:
        optional = {h: name for h in self._unused() if (name := optional_column(h, self._schema))}
        self._draft.to_do.setdefault("columns", []).extend(
            f"{name}: {heading}   # if it means that: see docs/rules.md"
            for heading, name in optional.items()
        )
        unused = [heading for heading in self._unused() if heading not in optional]
        dates = [h for h in unused if column_kinds.holds_dates(self._values[h])]
        times = [h for h in unused if column_kinds.holds_times(h, self._values[h])]
        slots = self._values[self._found["slot"][0]] if "slot" in self._found else []
        has_direction = "direction" in self._found or any("(" in slot for slot in slots)
        by_container = not has_direction or not self._found.keys().isdisjoint(VISIT_TIMES)
        first, last = ("store_release", "retrieval_due") if by_container else TIMES
        for own, name in zip(TIMES, (first, last), strict=True):
            if own != name and own in self._found:
                self._draft.entries("columns").pop(own, None)
                self._map(name, *self._found.pop(own))
        for name, kind in (last, "end"), (first, "start"):
            fitting = [h for h in times if column_kinds.heading_suggests(kind, h)]
            if by_container and name == first:
                fitting.sort(key=lambda heading: not heading_means("arrival", heading))
            if name not in self._found and fitting:
                times.remove(fitting[0])
                self._map(name, fitting[0])
        if len(times) == 2 and not self._found.keys() & {first, last}:
            for name in (first, last):
                self._map(name, times.pop(0))
                self._draft.comments["columns", name] = "guessed from the order of the columns"
        for name, kind in ((first, "start"), (last, "end")) if dates else ():
            self._join_date(name, kind, dates)
        if by_container and last in self._found:
            self._allow_for_departure(last)
        names = " or ".join(
            n for n in (VISIT_TIMES if by_container else TIMES) if n not in self._found
        )
        lines = [f"COLUMN: {heading}   # a time: is it {names}?" for heading in times if names]
        self._draft.to_do.setdefault("columns", []).extend(lines)

    def _join_date(self, name: str, kind: str, dates: list[str]) -> None:
        headings, order = self._found.get(name, []), list(self._values)
        clocks = [heading for heading in order if self._holds_clock_times(heading)]
        is_shifted = isinstance(self._draft.entries("columns").get(name), dict)
        if len(headings) != 1 or headings[0] not in clocks or is_shifted:
            return
        if date := date_for(headings[0], kind, clocks, dates, order):
            self._map(name, date, headings[0])
        else:
            self._draft.comments["columns", name] = "no column seems to hold its date"

    def _holds_clock_times(self, heading: str) -> bool:
        """Times of day without a date."""
        values = self._values[heading][:20]
        is_time = column_kinds.holds_times(heading, values) or any(
            heading in self._found.get(name, ()) for name in (*TIMES, *VISIT_TIMES)
        )
        is_clock = any(has_time_of_day(v) or re.fullmatch(r"\d{4}|\d{6}", v) for v in values)
        return is_time and is_clock and not any(map(has_date, values))

    def _allow_for_departure(self, name: str) -> None:
        """A load is wanted some time before its flight leaves. Only the user knows how long."""
        source = self._draft.entries("columns")[name]
        if not isinstance(source, dict) and heading_means(
            "flight departure", self._found[name][-1]
        ):
            earlier, earliest = (to_flow({"from": source, "shift": f"-{n} min"}) for n in (30, 90))
            self._draft.comments["columns", name] = f"or some time before: {earlier}"
            if "retrieval_release" not in self._found:
                line = f"retrieval_release: {earliest}   # if it may not leave sooner"
                self._draft.to_do.setdefault("columns", []).append(line)

    def _translate(self) -> None:
        values = self._draft.entries("values")
        if "direction" in self._found and "direction" not in values:
            theirs = self._values[self._found["direction"][0]][:_MAX_VALUES]
            meant = {v: direction_meant(v) for v in theirs if fold(v) not in _OUR_DIRECTIONS}
            if meant:
                values["direction"] = {value: ours or "in or out?" for value, ours in meant.items()}
        zones = self._known.zones or {}
        if "zone" in self._found and "zone" not in values:
            theirs = self._values[self._found["zone"][0]]
            if others := [value for value in theirs if not Names(zones).find(value)]:
                values["zone"] = dict.fromkeys(others, "")
                self._draft.comments["values", "zone"] = (
                    f'for each: {", ".join(zones)}, or "" for none'
                )
        elif zones and "zone" not in self._found:
            lines = self._draft.to_do
            lines.setdefault("columns", []).append(
                "zone: HEADING   # which column decides the zone?"
            )
            lines.setdefault("values", []).append(f'zone: {{THEIRS: {next(iter(zones))}, "*": ""}}')

    def _describe_slots(self) -> None:
        codes = (
            self._values[self._found["slot"][0]] if len(self._found.get("slot", ())) == 1 else []
        )
        size = self._known.size
        if all(_OUR_SLOT.fullmatch(fold(code)) for code in codes):
            return
        if not self._draft.settings.get("slot_format"):
            guess = size and guess_slot_format(codes, size)
            self._draft.settings["slot_format"] = guess or "{row}-{layer}-{column}"
            note = "check which part of {} is which" if guess else "make this fit {}"
            self._draft.comments["slot_format",] = note.format(codes[0])

    def _list_placeholders(self) -> None:
        for name, headings in self._found.items():
            values = [value for heading in headings for value in self._sample.values[heading]]
            found = [value for value in values if column_kinds.is_placeholder(value)]
            found += ["0"] * (name.endswith("due") and "0" in values)
            if found and name != "table.skip" and "*" not in self._draft.entries("empty"):
                self._draft.entries("empty").setdefault(name, [*dict.fromkeys(found)][:_MAX_VALUES])

    def _list_what_is_missing(self) -> None:
        by_container = not self._found.keys().isdisjoint(VISIT_TIMES)
        schema = self._schema if self._is_stock else task_schema(False, True, by_container)
        missing = schema.lacking(self._found)
        if {"row", "layer", "column"} <= set(missing):
            missing = [*missing[:-3], "slot" if self._is_stock or "load" in self._found else "load"]
        self._draft.to_do.setdefault(self._setting, []).extend(f"{n}: HEADING" for n in missing)
