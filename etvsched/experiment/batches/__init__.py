"""Builds the batch of trials that a command asks for, from its configuration and flags."""
