"""What warehouse systems call our columns and values, in several languages."""

import re

from etvsched.inputs.tables.column_kinds import has_words
from etvsched.inputs.values.text import fold

# Whole words of a heading, and then parts of one, for languages that run words together.
_HEADINGS = {
    "id": (
        "id|task|job|order|request|move|nr|no|ref|reference|tâche|ordre|orden",
        "auftrag|taskid|任务号|任务编号|单号|作业号|番号",
    ),
    "direction": ("direction|dir|io|movement|sens", "richtung|bewegung|方向|类型|入出"),
    "load": (
        "load|uld|container|pallet|palette|lpn|sscc|hu|le|unit|contenedor|conteneur",
        "behälter|ladeeinheit|ladungsträger|container|集装器|箱号|托盘|板号|容器",
    ),
    "slot": (
        "slot|location|loc|bin|position|pos|cell|address|fach|emplacement|ubicación|ubicacion",
        "platz|lagerort|locatie|货位|库位|储位|位置|棚",
    ),
    "row": ("row|aisle|side|rack|reihe|gasse|seite|zeile|排", "^排号?$"),
    "layer": ("layer|level|tier|floor|ebene|niveau|nivel|层", "^层号?$"),
    "column": ("column|col|bay|spalte|feld|colonne|列", "^列号?$"),
    "zone": ("zone|temp|temperature|bereich|zona", "zone|温区|区域|库区"),
    "gate": ("gate|door|dock|port|station|tor|porte|puerta", "出入口|口$"),
    "after": ("after|predecessors?|depends", "vorgänger|前置"),
    "etv": ("etv|vehicle|crane|rbg", "fahrzeug|堆垛机"),
    "arrival": (
        "arrival|arrive[sd]?|arr|eta|sta|ata|in|inbound|store|ready|received|accepted|acceptance",
        "bereit|ankunft|aankomst|eingang|einlager|anliefer|arriv|llegada|到达|到货|入库",
    ),
    "flight departure": ("std|etd|atd|departure|departs?|dep", "abflug|vertrek|起飞"),
}
_DIRECTIONS = {
    "in": "in|i|inbound|store|storage|stock ?in|put.?away|put|delivery|receipt|receive|receiving"
    "|infeed|import|arrival|gr|e|ein|einlager(n|ung)|eingang|we|entrée|entree|entrada|入库?|入庫|上架",
    "out": "out|o|outbound|retriev(al|e)|fetch|pick(ing|.?up)?|issue|ship(ment|ping)?|dispatch"
    "|stock ?out|outfeed|export|departure|gi|a|aus|auslager(n|ung)|ausgang|wa|sortie|salida"
    "|出库?|出庫|下架",
}
ULD_CODE = re.compile(r"[A-Z][A-Z0-9]{2} ?[0-9]{3,5} ?([A-Z0-9]{2})?")  # as IATA numbers them


def heading_means(name: str, heading: str) -> bool:
    """`name` is one of our columns, "arrival" or "flight departure"."""
    return has_words(heading, *_HEADINGS[name])


def direction_meant(value: str) -> str | None:
    """`in` or `out`."""
    return next(
        (ours for ours, words in _DIRECTIONS.items() if re.fullmatch(words, fold(value))), None
    )
