# The shift of shift.yaml, on days when things go wrong (docs/dispatch.md).
# The values are ASSUMED: the paper has no disturbances. Put in your own.
# Try: etvsched simulate configs/disturbed.yaml --policies plan,replan --runs 100
extends: shift.yaml

disturbances:
  handling: 0.3                             # the coefficient of variation of a handling time
  arrival_delay: 2 min                      # the mean delay of a store
  breakdowns: {every: 8 h, repair: 15 min}  # means
