# The air cargo terminal of Xinzheng airport, and 60 tasks in it.
# The rack, the gates and tasks.csv are from Wang et al., "Cargo Terminal Intelligent-Scheduling
# Strategies Based on Improved Bee Colony Algorithms", Appl. Sci. 2023, 13, 8750,
# doi:10.3390/app13158750. The paper prints no physical constants: those marked "inferred" were
# fitted to its results. Put in your own.
#
# A position is row-layer-column, each counted from 1. A number without a unit is SI.

terminal:
  rows: 2
  layers: 8
  columns: 60
  slot_width: 3.75            # m, inferred
  slot_height: 3.75           # m, inferred
  entrances:                  # where inbound cargo is picked up
    R1: 1-1-5
    R2: 2-1-15
    R3: 1-1-20
    R4: 1-1-25
    R5: 1-1-30
    R6: 1-1-35
    R7: 1-1-40
    R8: 1-1-50
    R9: 1-1-60
  exits:                      # where outbound cargo is set down
    C1: 1-1-8
    C2: 1-1-18
    C3: 1-1-28
    C4: 1-1-38
    C5: 1-1-48
    C6: 2-1-53
    C7: 1-1-58

etv:
  horizontal: {speed: 120 m/min, acceleration: 0.5}   # inferred
  vertical: {speed: 20 m/min, acceleration: 0.9}      # inferred
  handling_time: 12.5         # s for one load or one unload, inferred
  start: 1-1-1                # inferred; the ETV does not return here

# CSV, TSV or .xlsx, relative to this file. Columns: id, direction, row, layer, column,
# and if you need them gate, after, release, due. With a fleet: etv. With stock: load, zone.
tasks: tasks.csv

# What the rack holds, as a table of load and slot, or []. Tasks may then leave their slots open.
# stock: stock.csv

# Several ETVs on the rail: the least distance between two, and the rail past each end of the rack.
# fleet: {size: 2, clearance: 11.25 m, overrun: 22.5 m}

# Everything below is optional and shows the defaults.

model:
  cycle: physical             # published: the rule that yields the paper's numbers
  gates: optimal              # nearest: always the gate closest to the slot
  slot_order: listed          # ignore: tasks on one slot may be done in any order
  lateness_weight: 100        # what a second of lateness costs, in seconds of total time
  start_time: null            # such as 06:00; needed when release or due are clock times

solver:
  algorithms: [pso, abc, fdabc, pfdabc, rmdabc]
  swarm_size: 200
  iterations: 1500
  evaluations: null           # an exact budget that replaces iterations
  limit: 100                  # fruitless visits before a food source is abandoned
  accept_ties: false          # true: keep moves of equal cost too
  pso: {inertia: 0.6, cognitive: 1.8, social: 1.8}

experiment:
  runs: 20
  seed: 1
  sweep: {}                   # such as {solver.limit: [20, 100, 500]}
