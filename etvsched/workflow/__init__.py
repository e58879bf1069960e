"""From a plan to its report. The commands and the Python API both go through here.

Each kind of work has its own module, so that a command imports only what it uses.
"""

from etvsched.workflow.output import Output
from etvsched.workflow.watcher import Watcher

__all__ = ["Output", "Watcher"]
