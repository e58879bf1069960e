# A morning in the paper's terminal, as it is known at 06:00 (docs/replanning.md).
# The tasks are MADE UP: trucks at 07:00 and 10:20, and cut-offs at 09:15, 10:42 and 11:30.
extends: ../xinzheng.yaml

tasks: 0600.csv

model:
  start_time: "06:00"

disturbances:                 # for `simulate`
  handling: 0.3
  arrival_delay: 6 min
