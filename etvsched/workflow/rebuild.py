"""A report made again, without a solver or a reader."""

from etvsched.experiment.store.folder import ResultFolder
from etvsched.report.document import Report
from etvsched.workflow.output import Output, publish
from etvsched.workflow.watcher import Watcher


def rebuild(output: Output, watcher: Watcher) -> Report:
    """The report of a result folder, from its stored trials alone."""
    assert output.folder is not None
    with ResultFolder.reopen(output.folder) as folder:
        return publish(folder, output, watcher, drop_others=False)
