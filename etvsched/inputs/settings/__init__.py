"""From YAML to checked sections."""
