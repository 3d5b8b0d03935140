"""Run Inroad beside its peers, and check every answer."""

from collections.abc import Sequence
from pathlib import Path

import click

from benchmarks.figures import duration, machine
from benchmarks.isolation import REPEAT_BUDGET, Outcome, measure
from benchmarks.peers import SOLVERS
from benchmarks.records import Record, Results, Verdict
from benchmarks.report import draw_profiles, report
from benchmarks.sources import Case, cases
from inroad import InputError, Model

ACCURACY = 1e-7
"""An objective is right within this of the optimum, relative to 1 + |the optimum|."""
FEASIBILITY = 1e-6
CLAIMS = ("optimal", "infeasible", "unbounded")
OUTPUT = click.Path(dir_okay=False, writable=True, path_type=Path)
SOLVER = click.Choice(list(SOLVERS))


def judge(record: Record, solver: str, outcome: Outcome) -> Verdict:
    """Hold an outcome against the reference. If there is none yet, the first claim that is feasible becomes it."""
    if outcome.status not in CLAIMS:
        return "failed"
    if record.status is None and (outcome.status != "optimal" or _is_feasible(outcome)):
        record.status, record.optimum, record.reference = outcome.status, outcome.objective, solver
    if outcome.status != record.status:
        return "wrong"
    if record.optimum is None:
        return "right"
    close = outcome.objective is not None and abs(outcome.objective - record.optimum) <= ACCURACY * (
        1 + abs(record.optimum)
    )
    return "right" if close and (solver != "inroad" or _is_feasible(outcome)) else "wrong"


def _is_feasible(outcome: Outcome) -> bool:
    return outcome.violation is not None and outcome.violation <= FEASIBILITY


def contest(case: Case, model: Model, solvers: Sequence[str], cuttable: Sequence[str], results: Results) -> Record:
    """Run the solvers in turn. One that is `cuttable` stops once it can no longer be the best peer."""
    record = Record(case.group, case.name, model.A.nnz, case.status, case.optimum, case.status and "optima.csv")
    for solver in solvers:
        limit = results.time_limit
        if solver in cuttable and (best := record.best_peer):
            # Past the budget a solve is not repeated, so no repeat could have brought it below the best.
            limit = min(limit, max(REPEAT_BUDGET, record.outcomes[best].seconds))
        outcome = record.outcomes[solver] = measure(solver, model, results.threads, limit, results.repeats)
        cut = outcome.status == "time limit" and limit < results.time_limit
        record.verdicts[solver] = "cut off" if cut else judge(record, solver, outcome)
    return record


def _line(record: Record) -> str:
    cells = []
    for solver in SOLVERS:
        if outcome := record.outcomes.get(solver):
            verdict = record.verdicts[solver]
            note = {"right": f"{outcome.iterations} it", "failed": outcome.status}.get(verdict, verdict)
            cells.append(f"{solver} {duration(outcome.seconds)} ({note})".ljust(27))
    return f"{record.name:<15} {' '.join(cells)}".rstrip()


def _require(solvers: Sequence[str]) -> None:
    for solver in solvers:
        if (status := measure(solver, Model([1], [[1]], 1, 2), 1, 60, 1).status) != "optimal":
            raise click.UsageError(f"{solver} does not run ({status}); install it, or choose others with --solver")


@click.command()
@click.argument("sources", nargs=-1, required=True)
@click.option("--solver", "-s", "solvers", type=SOLVER, multiple=True, help="Run only these. May be repeated.")
@click.option("--threads", type=click.IntRange(1), default=2, show_default=True, help="For every solver.")
@click.option("--time-limit", type=click.FloatRange(0, 1e6, min_open=True), default=60, show_default=True)
@click.option("--repeats", type=click.IntRange(1), default=5, show_default=True, help="The most runs of a short solve.")
@click.option("--cut-off", is_flag=True, help="Stop a peer once it is slower than the best right peer so far.")
@click.option("--spare", type=SOLVER, multiple=True, help="A peer that --cut-off lets finish. May be repeated.")
@click.option("--save", type=OUTPUT, help="Write the raw results as JSON, after each problem.")
@click.option("--profile", type=OUTPUT, help="Draw the performance profiles in this image file.")
def main(
    sources: Sequence[str],
    solvers: Sequence[str],
    threads: int,
    time_limit: float,
    repeats: int,
    cut_off: bool,
    spare: Sequence[str],
    save: Path | None,
    profile: Path | None,
) -> None:
    """Run Inroad beside its peers on SOURCES: folders, files, or families such as energy:1e5 and families:1e6."""
    try:
        chosen = [case for source in sources for case in cases(source)]
    except InputError as error:
        raise click.UsageError(str(error)) from None
    for output in (save, profile):
        if output and not output.parent.is_dir():
            raise click.UsageError(f"there is no folder for {output}")
    peers = [name for name in dict.fromkeys(solvers or SOLVERS) if name != "inroad"]
    first = ["inroad"] if not solvers or "inroad" in solvers else []
    _require(first + peers)
    cuttable = [name for name in peers if cut_off and name not in spare]
    results = Results(machine(), threads, time_limit, repeats)
    unread = []
    for case in chosen:
        try:
            model = case.load()
        except (InputError, OSError) as error:
            unread.append(case.name)
            click.echo(error, err=True)
            continue
        record = contest(case, model, first + peers, cuttable, results)
        results.records.append(record)
        click.echo(_line(record), err=True)
        if save:
            results.save(save)
        # Neighbours in a folder tend to be alike, and the sooner the winner runs, the sooner the rest are cut off.
        peers.sort(key=lambda name: (name in cuttable, name != record.best_peer))
    click.echo(report(results))
    if profile and results.records:
        draw_profiles(results, profile)
    if unread:
        raise click.ClickException(f"could not read {', '.join(unread)}")


if __name__ == "__main__":
    main()
