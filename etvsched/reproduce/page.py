"""The one page of a reproduction, made from its stored trials alone."""

from collections import Counter
from collections.abc import Container
from dataclasses import replace
from functools import partial

from etvsched.experiment.store.folder import ResultFolder
from etvsched.paper import CITATION, printed
from etvsched.report.assemble import LATEX, PAGE, render_files
from etvsched.report.document import Plot, Report
from etvsched.report.formats.json_data import to_plain
from etvsched.report.table import Prose, Row, Table
from etvsched.reproduce import tables
from etvsched.reproduce.claims import functions, scheduling
from etvsched.reproduce.claims.verdict import FAILS, HOLDS, OPEN, PARTLY, tally
from etvsched.reproduce.evidence import Evidence
from etvsched.reproduce.figures import draw_figure_1, draw_figure_2
from etvsched.reproduce.parts import RULES
from etvsched.wording import count, listed
from etvsched.workflow import Observer, Output

_CLAIMS = {**functions.CLAIMS, **scheduling.CLAIMS}
_PAPERS_RUNS = 20
_RULES_EXPLAINED = (
    "Values marked printed are the paper's; the others are ours, under two sets of rules. "
    "Standard is the usual description of a bee colony. Published differs in four readings of the "
    "paper, picked from about fifteen by how well they fit its tables: their agreement is evidence "
    "about the authors' program, not proof."
)
_MODEL_EXPLAINED = (
    "The paper prints no physical constants, so ours were fitted to its results, under a cycle "
    "that starts a store at its slot. No ETV can run such a schedule."
)
_FIGURE_1 = (
    "Figure 1: Expanded Schaffer F6, by CEC's formula, since the paper prints none. "
    "The median run, in a band from the best run to the worst."
)
_FIGURE_2 = "Figure 2: each run's result. A box holds the middle half, with a line at the median."


def file_names(latex: bool) -> list[str]:
    return [PAGE, "claims.csv", "table*.csv", "figure1.png", "figure2.png", *[LATEX] * latex]


def rebuild(output: Output, observer: Observer) -> Report:
    assert output.folder is not None
    with ResultFolder.reopen(output.folder) as whole:
        return publish(whole, output, observer, drop_others=False)


def publish(
    whole: ResultFolder, output: Output, observer: Observer, drop_others: bool = True
) -> Report:
    """Returns what the console has room for."""
    manifest = whole.manifest
    report = build({rules: Evidence.read(whole.path, rules, manifest.runs) for rules in RULES})
    latex = output.latex or LATEX in manifest.files
    whole.publish(render_files(report, manifest, output.plots, latex), drop_others)
    observer.note(f"Results are in {whole.path}; open report.html there.")
    return replace(report, details=[])


def build(by_rules: tables.ByRules) -> Report:
    first = next(iter(by_rules.values()))
    verdicts = [
        {"claim": claim, "rules": rules, "verdict": word, "evidence": evidence}
        for claim, judge in _CLAIMS.items()
        for rules in by_rules
        for word, evidence in [judge(by_rules[rules])]
    ]
    numbered = {"table1": tables.table_1(first)}
    numbered |= {f"table{number}": each for number, each in tables.tables_2_to_4(by_rules).items()}
    numbered["table5"] = tables.table_5(first)
    for algorithm, number in printed.TABLE_OF_ALGORITHM.items():
        numbered[f"table{number}a"] = tables.runs_table(by_rules, algorithm)
        numbered[f"table{number}b"] = tables.gates_table(by_rules, algorithm)
    table_10 = tables.table_10(by_rules)
    files = {"claims": Table.of("Claims", verdicts), **numbered, "table10": table_10}
    return Report(
        "Wang et al. (2023), reproduced",
        findings=[_finding(rules, evidence, verdicts) for rules, evidence in by_rules.items()],
        caveats=_caveats(first),
        tables=[*_claims_tables(verdicts), table_10],
        details=list(map(tables.without_seconds, numbered.values())),
        plots=[
            Plot("figure1", _FIGURE_1, partial(draw_figure_1, by_rules=by_rules)),
            Plot("figure2", _FIGURE_2, partial(draw_figure_2, by_rules=by_rules)),
        ],
        csv_files=files,
        data=to_plain({"runs": first.runs, **{name: each.rows for name, each in files.items()}}),
    )


def _claims_tables(verdicts: list[Row]) -> list[Table]:
    def shown(row: Row) -> Row:
        return {
            **row,
            "claim": Prose(row["claim"] if row["rules"] == RULES[0] else ""),
            "evidence": Prose(row["evidence"]),
        }

    def table(subject: str, claims: Container[str], *notes: str) -> Table:
        rows = [shown(row) for row in verdicts if row["claim"] in claims]
        return Table.of(f"The paper's claims on {subject}", rows).styled(None, *notes)

    shares = "A claim holds if it is true in every case, and partly if in at least half."
    return [
        table("functions", functions.CLAIMS, shares),
        table("scheduling", scheduling.CLAIMS, scheduling.CRITERIA, f"The paper: {CITATION}."),
    ]


def _finding(rules: str, evidence: Evidence, verdicts: list[Row]) -> str:
    words = Counter(row["verdict"] for row in verdicts if row["rules"] == rules)
    phrases = {HOLDS: "borne out", PARTLY: "partly", FAILS: "not", OPEN: "undecided"}
    counts = [f"{words[word]} {phrase}" for word, phrase in phrases.items() if words[word]]
    agreed = tally(list(functions.agreements(evidence).values()))
    return (
        f"Under the {rules} rules, of {len(_CLAIMS)} claims: {listed(counts)}. In Tables 2–4, "
        f"{agreed} means lie within a factor of {functions.FACTOR} of the printed ones."
    )


def _caveats(evidence: Evidence) -> list[str]:
    used = [evidence.scheduling.mean_of(name, "evaluations") for name in ("pfdabc", "abc")]
    caveats = [
        _RULES_EXPLAINED,
        _MODEL_EXPLAINED,
        f"The paper compares at equal iterations, at which PfdABC makes {used[0] / used[1]:.0f} "
        "times the evaluations of ABC on its tasks. With --evaluations N, run and bench compare "
        "at equal work.",
    ]
    if evidence.runs < _PAPERS_RUNS:
        runs = count(evidence.runs, "run")
        caveats.append(
            f"With {runs} in place of the paper's {_PAPERS_RUNS}, a verdict may be chance."
        )
    return caveats
