# How limit, swarm size and accept_ties affect the colonies on the paper's problem:
# 12 points, 3 colonies, 10 runs each.
extends: paper.yaml

solver:
  algorithms: [abc, fdabc, rmdabc]
  evaluations: 2000000        # the same work for every point; iterations would favour large swarms

experiment:
  runs: 10
  sweep:
    solver.limit: [20, 100, 500]
    solver.swarm_size: [40, 200]
    solver.accept_ties: [false, true]
