# A made-up terminal. release_2.json and ../folders/ rest on these files, so they never change.
terminal:
  rows: 2
  layers: 3
  columns: 24
  slot_width: 3.75
  slot_height: 3.1
  entrances: {A: 1-1-2, B: 2-1-12, C: 1-2-22}
  exits: {X: 1-1-6, Y: 2-1-16, Z: 1-1-24}
etv:
  horizontal: {speed: 120 m/min, acceleration: 0.5}
  vertical: {speed: 20 m/min, acceleration: 0.9}
  handling_time: 12.5
  start: 1-1-1
tasks: slots.csv
solver: {swarm_size: 12, limit: 5}
