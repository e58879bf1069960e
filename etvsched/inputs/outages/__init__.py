"""The `outages` of a configuration: reading them, and whether the ETVs and tasks can keep them."""
