extends: one.yaml
terminal:
  zones:
    cold: {rows: 1, layers: 3, columns: [10, 11]}  # two slots for four loads, so stores must wait
tasks: loads.csv
stock: opening.csv
