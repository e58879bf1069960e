"""`etvsched reproduce`: the paper's experiments under both rules, and a verdict on each claim."""
