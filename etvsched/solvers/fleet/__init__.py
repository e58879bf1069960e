"""The search for a fleet's best schedule, under the rule on pairs of operations."""
