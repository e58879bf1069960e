"""The stored form of a scenario, held to the folders that the releases wrote."""

import json

import pytest

from etvsched.errors import InputError
from etvsched.experiment.store.results import MANIFEST, read_manifest
from tests.support import ROOT

FOLDERS = [
    path.parent
    for parent in ("experiment/format_1", "release/folders")
    for path in sorted((ROOT / "tests" / parent).rglob(MANIFEST))
]
CONTENTS = {folder: json.loads((folder / MANIFEST).read_bytes()) for folder in FOLDERS}


def test_a_scenario_is_written_as_the_releases_wrote_it():
    sections = set()
    for folder, content in CONTENTS.items():
        written = json.loads(read_manifest(folder).model_dump_json())["scenarios"]
        assert json.dumps(written) == json.dumps(content["scenarios"])
        sections.update(*written.values())
    assert sections >= {"fleet", "stock"}


@pytest.mark.parametrize(
    "path", ["rules", "rules.cycle", "tasks.1.due", "tasks.0.id", "fleet.overrun", "terminal.rows"]
)
def test_a_missing_key_is_damage_even_if_the_model_has_a_default(tmp_path, path):
    text = next(json.dumps(each) for each in CONTENTS.values() if '"starts"' in json.dumps(each))
    content = json.loads(text)
    name, part = next(item for item in content["scenarios"].items() if "fleet" in item[1])
    *parents, key = path.split(".")
    for parent in parents:
        part = part[int(parent) if parent.isdigit() else parent]
    del part[key]
    (tmp_path / MANIFEST).write_text(json.dumps(content))
    with pytest.raises(InputError, match=f"damaged at scenarios.{name}.{path}: Field required"):
        read_manifest(tmp_path)
