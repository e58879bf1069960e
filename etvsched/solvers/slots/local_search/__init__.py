"""Better slots for a fixed order of the tasks, by simulated annealing on marginal costs."""
