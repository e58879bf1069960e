# Two ETVs in the paper's terminal, on a shift in which things are in the way (docs/rules.md).
# The values are ASSUMED: the paper has none of these rules. Put in your own.
# Try: etvsched solve configs/rules.yaml --sweep terminal.gate_places.exits=1,2
extends: fleet.yaml

terminal:
  clearing_time:              # to take a container away from a gate, or to bring up the next
    entrances: 2 min
    exits: 8 min
  gate_places: {C1: 2}        # how many containers a gate holds; the others hold 1

outages:
  - {gate: C3, from: "06:10", to: "06:30"}
  - {etv: 2, from: "06:20", to: "06:25", at: 1-1-60}

model:
  start_time: "06:00"
