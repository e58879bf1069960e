# The paper's terminal and its 60 tasks, with two ETVs on the rail.
# The clearance and the overrun are ASSUMED: the paper has one ETV. Put in your own.
# Try: etvsched solve configs/fleet.yaml --sweep fleet.size=1,2,3
extends: xinzheng.yaml

fleet:
  size: 2                     # they start spread evenly from the first column to the last
  clearance: 11.25 m          # the least distance between the centres of two neighbours
  overrun: 22.5 m             # rail past the first and the last column

model:
  slot_order: ignore          # as in the paper

solver:
  evaluations: 300000         # for `run`: about ABC's budget in the paper, for every algorithm
