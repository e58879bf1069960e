import re

from etvsched.inputs.config import load_config
from tests.inputs.samples import save
from tests.support import ROOT


def test_the_example_of_the_manual():
    manual = (ROOT / "docs/tables.md").read_text(encoding="utf-8")
    example = re.findall(r"```text\n(.*?)```", manual, re.S)[-1]
    assert load_config(save("example.tw", example)).ids == ("1", "2")
