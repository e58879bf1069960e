"""Lower bounds on the makespan and the tardiness of any order."""
