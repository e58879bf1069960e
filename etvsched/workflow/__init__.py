"""From a batch to its report. The commands and the Python API both go through here.

Each kind of work has its own module, so that a command imports only what it uses.
"""

from etvsched.workflow.observer import Observer
from etvsched.workflow.output import Output

__all__ = ["Observer", "Output"]
