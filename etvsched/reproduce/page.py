"""The one page of a reproduction, made from its stored trials alone."""

from collections import Counter
from collections.abc import Container
from dataclasses import replace
from functools import partial
from pathlib import Path

from etvsched.experiment.store.folder import ResultFolder
from etvsched.paper import CITATION, printed
from etvsched.report.assemble import LATEX, PAGE, render_files
from etvsched.report.contents.schedules import task_rows
from etvsched.report.contents.trials import BAND_CAPTION, BOXES_CAPTION
from etvsched.report.document import Plot, Report, to_plain
from etvsched.report.table import Prose, Row, Table
from etvsched.reproduce import tables
from etvsched.reproduce.claims import functions, scheduling
from etvsched.reproduce.claims.verdict import FAILS, HOLDS, OPEN, PARTLY, tally
from etvsched.reproduce.figures import draw_figure_1, draw_figure_2
from etvsched.reproduce.results import RULES, PaperResults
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
    f"The {BAND_CAPTION}"
)


def file_names(latex: bool) -> list[str]:
    """The names, or patterns, of the files that a reproduction writes beside its batches."""
    return [PAGE, "claims.csv", "table*.csv", "figure1.png", "figure2.png", *[LATEX] * latex]


def rebuild(output: Output, observer: Observer) -> Report:
    """Write the files of a stored reproduction again."""
    assert output.folder is not None
    with ResultFolder.reopen(output.folder) as folder:
        return publish(folder, output, observer, drop_others=False)


def publish(
    folder: ResultFolder, output: Output, observer: Observer, drop_others: bool = True
) -> Report:
    """Write the reproduction's files, and return its report without the detailed tables."""
    manifest = folder.manifest
    report = stored_report(folder.path, manifest.runs)
    latex = output.latex or LATEX in manifest.files
    folder.publish(render_files(report, manifest, output.plots, latex), drop_others)
    observer.note(f"Results are in {folder.path}; open report.html there.")
    return replace(report, details=[])


def stored_report(folder: Path, runs: int) -> Report:
    """The report of the trials that a reproduction's folder holds."""
    return build({rules: PaperResults.read(folder, rules, runs) for rules in RULES})


def build(by_rules: tables.ByRules) -> Report:
    """The report: a verdict on each claim under each set of rules, and the paper's tables."""
    first = next(iter(by_rules.values()))
    verdicts = [
        {"claim": claim, "rules": rules, "verdict": word, "evidence": reason}
        for claim, judge in _CLAIMS.items()
        for rules in by_rules
        for word, reason in [judge(by_rules[rules])]
    ]
    numbered = {"table1": Table.of("Table 1: the functions", first.function_table).styled("g")}
    numbered |= {f"table{number}": each for number, each in tables.tables_2_to_4(by_rules).items()}
    numbered["table5"] = Table.of("Table 5: the tasks", task_rows(first.scenario.tasks))
    for algorithm, number in printed.TABLE_OF_ALGORITHM.items():
        numbered[f"table{number}a"] = tables.runs_table(by_rules, algorithm)
        numbered[f"table{number}b"] = tables.gates_table(by_rules, algorithm)
    table_10 = tables.table_10(by_rules)
    files = {"claims": Table.of("Claims", verdicts), **numbered, "table10": table_10}
    return Report(
        "Wang et al. (2023), reproduced",
        findings=[_finding(rules, results, verdicts) for rules, results in by_rules.items()],
        caveats=_caveats(first),
        tables=[*_claims_tables(verdicts), table_10],
        details=list(map(tables.without_seconds, numbered.values())),
        plots=[
            Plot("figure1", _FIGURE_1, partial(draw_figure_1, by_rules=by_rules)),
            Plot("figure2", BOXES_CAPTION, partial(draw_figure_2, by_rules=by_rules)),
        ],
        csv_files=files,
        data=to_plain({"runs": first.runs, **{name: each.rows for name, each in files.items()}}),
    )


def _claims_tables(verdicts: list[Row]) -> list[Table]:
    def shown(row: Row) -> Row:
        claim = row["claim"] if row["rules"] == RULES[0] else ""
        return {**row, "claim": Prose(claim), "evidence": Prose(row["evidence"])}

    def table(subject: str, claims: Container[str], *notes: str) -> Table:
        rows = [shown(row) for row in verdicts if row["claim"] in claims]
        return Table.of(f"The paper's claims on {subject}", rows).styled({}, *notes)

    shares = "A claim holds if it is true in every case, and partly if in at least half."
    return [
        table("functions", functions.CLAIMS, shares),
        table("scheduling", scheduling.CLAIMS, scheduling.CRITERIA, f"The paper: {CITATION}."),
    ]


def _finding(rules: str, results: PaperResults, verdicts: list[Row]) -> str:
    words = Counter(row["verdict"] for row in verdicts if row["rules"] == rules)
    phrases = {HOLDS: "borne out", PARTLY: "partly", FAILS: "not", OPEN: "undecided"}
    counts = [f"{words[word]} {phrase}" for word, phrase in phrases.items() if words[word]]
    agreed = tally(list(functions.agreements(results).values()))
    return (
        f"Under the {rules} rules, of {len(_CLAIMS)} claims: {listed(counts)}. In Tables 2–4, "
        f"{agreed} means lie within a factor of {functions.FACTOR} of the printed ones."
    )


def _caveats(results: PaperResults) -> list[str]:
    used = [results.scheduling.mean_of(name, "evaluations") for name in ("pfdabc", "abc")]
    caveats = [
        _RULES_EXPLAINED,
        _MODEL_EXPLAINED,
        f"The paper compares at equal iterations, at which PfdABC makes {used[0] / used[1]:.0f} "
        "times the evaluations of ABC on its tasks. With --evaluations N, run and bench compare "
        "at equal work.",
    ]
    if results.runs < _PAPERS_RUNS:
        runs = count(results.runs, "run")
        caveats += [f"With {runs} in place of the paper's {_PAPERS_RUNS}, a verdict may be chance."]
    return caveats
