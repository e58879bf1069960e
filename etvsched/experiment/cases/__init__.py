"""The kinds of thing that trials are run on. Each is a `TrialProblem`."""
