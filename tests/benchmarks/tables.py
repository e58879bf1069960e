"""Reading 10,000 tasks from a mapped export, beside the same tasks in a plain table."""

import random
import tempfile
import time
from datetime import datetime, timedelta
from pathlib import Path
from statistics import median

from etvsched.inputs.config import load_config
from etvsched.inputs.values import timestamps
from tests.benchmarks.measure import show
from tests.support import XINZHENG_CONFIG, all_positions

CONTAINERS, ROUNDS, TARGET = 5000, 5, 1.5
START = datetime(2026, 3, 2, 6)
PLAIN = f"""extends: {XINZHENG_CONFIG}
terminal: {{layers: 60}}
model: {{start_time: "{START}", time_zone: Europe/Berlin}}
stock: []
"""
MAPPING = """table:
  columns:
    load: ULD
    slot: Platz
    store_release: [Datum, Bereit]
    retrieval_release: {from: STD, shift: -90 min}
    retrieval_due: {from: STD, shift: -30 min}
  skip: {Status: [STORNO, "CANC*"]}
  empty: [n/a]
  slot_format: "{row:AB}-{layer:02}-{column:03}"
  time_zone: UTC
"""


def write_tables(folder):
    rng, header = random.Random(1), "id,direction,load,slot,release,due"
    files = {"seconds": [header], "timestamps": [header]}
    files["mapped"] = ["ULD;Platz;Datum;Bereit;STD;Status;Gewicht"]
    slots = rng.sample([s for s in all_positions(2, 60, 60) if s.layer > 1], CONTAINERS)
    for number, slot in enumerate(slots):
        load, ready = f"AKE{number:05}XX", 137 * number
        departure = ready + rng.randrange(7200, 40_000)
        for name, cell in ("seconds", str), ("timestamps", lambda s: START + timedelta(0, s)):
            files[name].append(f"{load}-in,in,{load},{slot},{cell(ready)},")
            times = f"{cell(departure - 5400)},{cell(departure - 1800)}"
            files[name].append(f"{load}-out,out,{load},{slot},{times}")
        came, leaves = (START + timedelta(0, s - 3600) for s in (ready, departure))
        code = f"{'AB'[slot.row - 1]}-{slot.layer:02}-{slot.column:03}"
        files["mapped"].append(
            f"{load};{code};{came:%d.%m.%Y;%H:%M:%S};{leaves:%d.%m.%Y %H:%M:%S};OK;{number}"
        )
    for name, lines in files.items():
        (folder / f"{name}.csv").write_text("\n".join(lines))
        mapping = MAPPING * (name == "mapped")
        (folder / f"{name}.yaml").write_text(f"{PLAIN}{mapping}tasks: {name}.csv\n")
    return list(files)


def main():
    with tempfile.TemporaryDirectory() as folder:
        seconds, tasks = {name: [] for name in write_tables(Path(folder))}, set()
        for name in [*seconds] * ROUNDS:
            timestamps._match.cache_clear()  # a command reads its table once
            started = time.process_time()
            config = load_config(Path(folder, f"{name}.yaml"))
            seconds[name].append(time.process_time() - started)
            tasks.add(config.subject.tasks)
    assert len(tasks) == 1, "the tables must hold the same tasks"
    mapped = median(seconds.pop("mapped"))
    rows = [
        {"plain_table_with": name, "plain_seconds": median(own), "mapped_seconds": mapped}
        | {"ratio": mapped / median(own), "target": TARGET}
        for name, own in seconds.items()
    ]
    show("Reading 10,000 tasks", rows, ".2f", f"Processor time, medians of {ROUNDS} rounds.")
