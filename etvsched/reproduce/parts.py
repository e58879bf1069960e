"""The batches that a reproduction consists of. Each has a result folder of its own."""

from pathlib import Path
from typing import NamedTuple

RULES = "standard", "published"
EXPERIMENTS = {  # the quickest first
    "scheduling": "Tables 5–10 and Figure 2",
    "figure1": "Figure 1",
    "functions": "Tables 1–4",
}


class Part(NamedTuple):
    rules: str
    experiment: str

    @property
    def title(self) -> str:
        return f"{EXPERIMENTS[self.experiment]}, {self.rules} rules"

    def folder_in(self, whole: Path) -> Path:
        return whole / self.rules / self.experiment


PARTS = [Part(rules, experiment) for experiment in EXPERIMENTS for rules in RULES]
