"""Whether a zone must overflow, in whatever order the tasks are done."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from etvsched.errors import InputError
from etvsched.inputs.limits import MAX_STOCK
from etvsched.inputs.mistakes import shown
from etvsched.inputs.tasks.known_terminal import KnownTerminal
from etvsched.model.scenario import Scenario
from etvsched.wording import count


def check_rack_size(known: KnownTerminal, where: str) -> None:
    if known.size and (slots := math.prod(known.size)) > MAX_STOCK:
        raise InputError(
            f"{where}: stock: the rack has {slots:,} slots; with stock, the limit is {MAX_STOCK:,}"
        )


def check_capacity(
    scenario: Scenario, known: KnownTerminal, places: Sequence[str]
) -> Iterator[str]:
    """Counts only the loads that never leave. The solver finds what the order of tasks forces."""
    assert scenario.stock
    unmoved: Counter[str | None] = Counter()
    kept: dict[str | None, list[int]] = defaultdict(list)
    passing: dict[str | None, int] = {}
    for stay in scenario.stays:
        if stay.store is None:
            unmoved[known.zone_of(scenario.stock.loads[stay.load])] += stay.retrieval is None
        elif stay.retrieval is None:
            kept[scenario.tasks[stay.store].zone].append(stay.store)
        else:
            passing.setdefault(scenario.tasks[stay.store].zone, stay.store)

    for zone, slots in _slots_by_zone(known).items():
        name = f"the zone {shown(zone)}" if zone else "the rack"
        name += " outside its zones" if known.zones and not zone else ""
        free, stores = slots - unmoved[zone], sorted(kept[zone])
        if len(stores) > free:
            yield (
                f"{places[stores[free]]}: {name} overflows by {count(len(stores) - free, 'load')}: "
                f"it has {count(slots, 'slot')}, and must hold "
                f"{count(unmoved[zone] + len(stores), 'load')} at the end"
            )
        elif zone in passing and not free:
            held = f"its {count(slots, 'slot')} hold stock that no task fetches"
            yield (
                f"{places[passing[zone]]}: {name} overflows by 1 load: "
                f"{held if slots else 'it has no slots'}"
            )


def _slots_by_zone(known: KnownTerminal) -> dict[str | None, int]:
    assert known.size
    places: dict[str | None, int] = {
        name: math.prod(last - first + 1 for first, last in zip(zone.first, zone.last, strict=True))
        for name, zone in (known.zones or {}).items()
    }
    places[None] = math.prod(known.size) - sum(places.values())
    gates = Counter(map(known.zone_of, known.gate_at))
    return {zone: number - gates[zone] for zone, number in places.items()}
