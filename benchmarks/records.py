"""The raw results of a comparison, and their JSON file."""

import json
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any, Literal

from benchmarks.isolation import Outcome

Verdict = Literal["right", "wrong", "failed", "cut off"]
"""Wrong is a claim that contradicts the reference. Failed is no claim. Cut off is neither: the peer had lost."""


@dataclass
class Record:
    """One problem, and what each solver did on it."""

    group: str
    name: str
    nonzeros: int
    status: str | None
    optimum: float | None
    reference: str | None
    """Where status and optimum come from: "optima.csv", or the solver that first gave a feasible answer."""
    outcomes: dict[str, Outcome] = field(default_factory=dict)
    verdicts: dict[str, Verdict] = field(default_factory=dict)

    @property
    def best_peer(self) -> str | None:
        right = [name for name, verdict in self.verdicts.items() if verdict == "right" and name != "inroad"]
        return min(right, key=lambda name: self.outcomes[name].seconds, default=None)


@dataclass
class Results:
    machine: dict[str, str]
    threads: int
    time_limit: float
    repeats: int
    records: list[Record] = field(default_factory=list)

    def groups(self) -> dict[str, list[Record]]:
        found: dict[str, list[Record]] = {}
        for record in self.records:
            found.setdefault(record.group, []).append(record)
        return found

    def save(self, path: Path) -> None:
        draft = path.with_name(path.name + ".part")
        draft.write_text(json.dumps(asdict(self), indent=1))
        draft.replace(path)

    @classmethod
    def load(cls, path: Path) -> "Results":
        fields = json.loads(path.read_text())
        return cls(**fields | {"records": [_record(record) for record in fields["records"]]})


def _record(fields: dict[str, Any]) -> Record:
    return Record(**fields | {"outcomes": {name: Outcome(**outcome) for name, outcome in fields["outcomes"].items()}})
