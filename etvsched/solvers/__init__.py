"""The searches for a best schedule: `sequencing`, `fleet` and `slots`, behind one `solve`."""
