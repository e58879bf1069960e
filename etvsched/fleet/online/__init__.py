"""A fleet's shift as it unfolds, with tasks that become known one by one."""
