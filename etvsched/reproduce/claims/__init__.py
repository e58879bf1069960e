"""The paper's claims in our words, each with the test that decides it."""
