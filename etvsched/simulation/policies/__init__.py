"""Policies: each gives an idle ETV one of the known jobs, or leaves all of them idle."""
