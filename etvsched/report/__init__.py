"""Tables, figures and pages, all built from stored records."""
