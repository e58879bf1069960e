"""What each command reports, in a module of the command's name, and the parts they share.

Such a module has `files(manifest)`, the names of the CSV and PNG files that it may write, and
`build(results)`, which gives the `Report`, or None if no trial has finished.
"""
