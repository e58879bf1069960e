"""Rebuilds a report from stored trials, without a solver or a reader."""

from etvsched.experiment.store.folder import ResultFolder
from etvsched.report.document import Report
from etvsched.workflow.observer import Observer
from etvsched.workflow.output import Output, publish


def rebuild(output: Output, observer: Observer) -> Report:
    """The report of a result folder, from its stored trials alone."""
    assert output.folder is not None
    with ResultFolder.reopen(output.folder) as folder:
        return publish(folder, output, observer, drop_others=False)
