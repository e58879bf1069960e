# The same morning at 10:15. A truck is late, a container is cancelled, an urgent one is added,
# and an exit has jammed.
extends: 0600.yaml

tasks: 1015.csv

outages:
  - {gate: C5, from: "10:15", to: "11:10"}
