"""A rack in which times can be worked out by hand.

A move takes 1 s for each column, plus 1 s; loading and unloading take 10 s each.
"""

from pathlib import Path

YARD = """\
terminal:
  rows: 2
  layers: 2
  columns: 21
  slot_width: 1
  slot_height: 1
  entrances: {R: 2-1-1}
  exits: {A: 2-1-1, B: 2-1-21}
etv:
  horizontal: {speed: 1, acceleration: 1}
  vertical: {speed: 1, acceleration: 1}
  handling_time: 10
  start: 1-1-1
tasks: tasks.csv
"""
TWO_OUT = "id,slot\na,O(1-1-3)\nb,O(1-1-4)\n"
PAIR = "fleet={size: 2, clearance: 2, overrun: 2}"


def write(tasks=TWO_OUT, more=""):
    """yard.yaml and tasks.csv in the current folder. `more` begins on line 15."""
    Path("yard.yaml").write_text(YARD + more)
    Path("tasks.csv").write_text(tasks)


def sets(*settings):
    return [word for setting in settings for word in ("--set", setting)]
