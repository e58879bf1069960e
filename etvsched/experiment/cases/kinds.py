"""Which kind of subject a configuration describes. Only that kind's code is loaded."""

from etvsched.experiment.cases.subject import Subject
from etvsched.model.instance import Instance
from etvsched.model.scenario import Scenario


def subject_of(source: Scenario | Instance) -> Subject:
    if isinstance(source, Instance):
        from etvsched.experiment.cases.instance_file import InstanceFile

        return InstanceFile(source)
    if source.stock:
        from etvsched.experiment.cases.with_stock import WithStock

        return WithStock(source, subject_of)
    if source.fleet:
        from etvsched.experiment.cases.several_etvs import SeveralEtvs

        return SeveralEtvs(source)
    from etvsched.experiment.cases.one_etv import OneEtv

    return OneEtv(source)
