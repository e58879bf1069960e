"""The checker, with a function for each rule. It shares no code with the timer or a solver."""
