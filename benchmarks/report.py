"""Tables and performance profiles from the raw results of a comparison."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from statistics import fmean

import click

from benchmarks.figures import SHIFT, describe, duration, shifted_mean, table
from benchmarks.peers import SOLVERS
from benchmarks.records import Record, Results

HEADER = ("solver", "right", "rows hold", "wrong", "failed", "cut off", "time", "iterations", "peak memory")
LISTED = 8
"""The most problems named in one remark."""


def report(results: Results) -> str:
    parts = [
        f"{describe(results.machine)}.\nThreads {results.threads}, time limit {results.time_limit:g} s, best of up to "
        f"{results.repeats} runs. Times are geometric means shifted by {duration(SHIFT)}."
    ]
    for group, records in results.groups().items():
        rows = [_row(name, records) for name in SOLVERS if all(name in record.outcomes for record in records)]
        parts += [f"## {group} ({len(records)})", table(HEADER, rows)]
        parts.append("\n".join(f"- {remark}" for remark in _remarks(records, results.time_limit)))
    return "\n\n".join(filter(None, parts))


def ratio_to_best(records: Sequence[Record], time_limit: float) -> tuple[float, dict[str, float]]:
    """Inroad's mean time over the best peer's, and the plain ratio on each problem that some peer got right.

    Where Inroad is not right it is charged the time limit.
    """
    pairs = {
        record.name: (
            record.outcomes["inroad"].seconds if record.verdicts["inroad"] == "right" else time_limit,
            record.outcomes[record.best_peer].seconds,
        )
        for record in records
        if record.best_peer
    }
    mean = shifted_mean(ours for ours, _ in pairs.values()) / shifted_mean(best for _, best in pairs.values())
    return mean, {name: ours / best for name, (ours, best) in pairs.items()}


def _row(solver: str, records: Sequence[Record]) -> list[object]:
    outcomes = [record.outcomes[solver] for record in records]
    right = [record.outcomes[solver] for record in records if record.verdicts[solver] == "right"]
    count = Counter(record.verdicts[solver] for record in records)
    at_least = "≥ " if any(outcome.status == "time limit" for outcome in outcomes) else ""
    peaks = [outcome.memory for outcome in outcomes if outcome.memory is not None]
    return [
        solver,
        count["right"],
        sum(outcome.violation is not None and outcome.violation <= 1e-6 for outcome in right),
        *(count[verdict] for verdict in ("wrong", "failed", "cut off")),
        at_least + duration(shifted_mean(outcome.seconds for outcome in outcomes)),
        f"{fmean(outcome.iterations or 0 for outcome in right):.1f}" if right else "-",
        f"{at_least}{max(peaks) / 1e6:.0f} MB" if peaks else "-",
    ]


def _remarks(records: Sequence[Record], time_limit: float) -> Iterator[str]:
    if not all("inroad" in record.outcomes for record in records):
        return
    if best := [record.outcomes[record.best_peer].seconds for record in records if record.best_peer]:
        mean, ratios = ratio_to_best(records, time_limit)
        wins = Counter(record.best_peer for record in records if record.best_peer)
        winners = ", ".join(f"{name} {count}" for name, count in wins.most_common())
        yield f"Best right peer: {duration(shifted_mean(best))} on {len(best)} problems ({winners})."
        worst = sorted(ratios, key=ratios.__getitem__, reverse=True)
        yield f"Inroad / best: {mean:.3f}. Worst: {ratios[worst[0]]:.2f} on {worst[0]}."
        yield from _naming("A peer is faster", [f"{name} {ratios[name]:.2f}" for name in worst if ratios[name] > 1])
    lost = [record for record in records if record.verdicts["inroad"] != "right"]
    yield from _naming("Inroad is not right", [f"{one.name} ({one.outcomes['inroad'].status})" for one in lost])
    if len(records[0].outcomes) > 1:
        yield from _naming("Left out of the ratio, as no peer is right", [r.name for r in records if not r.best_peer])
    alone = [one for one in records if one.reference in SOLVERS and Counter(one.verdicts.values())["right"] < 2]
    yield from _naming("No known optimum, and no second solver agrees", [record.name for record in alone])
    heavier = [
        f"{record.name} {ours / 1e6:.0f} MB against {'≥ ' * (hipo.status == 'time limit')}{hipo.memory / 1e6:.0f}"
        for record in sorted(records, key=lambda record: -(record.outcomes["inroad"].memory or 0))
        if (hipo := record.outcomes.get("hipo")) and (ours := record.outcomes["inroad"].memory)
        if hipo.memory is not None and ours > hipo.memory
    ]
    yield from _naming("Inroad takes more memory than HiPO", heavier)
    phases: Counter[str] = Counter()
    for timings in filter(None, (record.outcomes["inroad"].timings for record in records)):
        phases.update({phase: seconds / sum(timings.values()) for phase, seconds in timings.items()})
    if phases:
        shares = ", ".join(f"{phase} {share / phases.total():.0%}" for phase, share in phases.most_common())
        yield f"Inroad's time by phase, each problem counting alike: {shares}."


def _naming(remark: str, names: Sequence[str]) -> Iterator[str]:
    if names:
        yield f"{remark} ({len(names)}): {', '.join(names[:LISTED])}{', …' * (len(names) > LISTED)}"


def slowdowns(records: Sequence[Record], solver: str) -> list[float]:
    """The solver's time over the fastest right solver's, on the problems that it got right, in rising order."""
    return sorted(
        record.outcomes[solver].seconds
        / min(outcome.seconds for name, outcome in record.outcomes.items() if record.verdicts[name] == "right")
        for record in records
        if record.verdicts.get(solver) == "right"
    )


def draw_profiles(results: Results, path: Path) -> None:
    """One performance profile for each group. The curve of a peer that was cut off is a lower bound, and is dashed."""
    from matplotlib.figure import Figure

    groups = results.groups()
    figure = Figure(figsize=(0.5 + 3.8 * len(groups), 3.6), layout="constrained")
    panels = figure.subplots(1, len(groups), sharey=True, squeeze=False)[0]
    for axes, (group, records) in zip(panels, groups.items(), strict=True):
        curves = {name: slowdowns(records, name) for name in SOLVERS if name in records[0].outcomes}
        end = 2 ** math.ceil(math.log2(1.1 * max([2, *(ratio for curve in curves.values() for ratio in curve)])))
        for name, curve in curves.items():
            cut = any(record.verdicts.get(name) == "cut off" for record in records)
            shares = [count / len(records) for count in (*range(len(curve) + 1), len(curve))]
            axes.step(
                [1, *curve, end], shares, "--" if cut else "-", where="post", color=f"C{list(SOLVERS).index(name)}",
                label=name + " (at least)" * cut, linewidth=2.5 if name == "inroad" else 1.3,
            )  # fmt: skip
        axes.set_xscale("log", base=2)
        axes.xaxis.set_major_formatter("{x:g}")
        axes.set_title(f"{group} ({len(records)})", parse_math=False)
        axes.set(xlim=(1, end), ylim=(0, 1.02), xlabel="time / time of the fastest")
        axes.legend(loc="lower right", fontsize="small")
    panels[0].set_ylabel("share of problems solved")
    figure.savefig(path, dpi=110)


@click.command()
@click.argument("files", nargs=-1, required=True, type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.option("--merge", "merged", multiple=True, metavar="GROUP", help="Report these groups as one. May be repeated.")
@click.option("--profile", type=click.Path(dir_okay=False, path_type=Path), help="Draw the performance profiles.")
def main(files: Sequence[Path], merged: Sequence[str], profile: Path | None) -> None:
    """Report again on FILES that `compare --save` wrote. Of two records of one problem, the later counts."""
    try:
        loaded = [Results.load(file) for file in files]
    except (ValueError, TypeError, KeyError) as error:
        raise click.UsageError(f"not the results of a comparison: {error!r}") from None
    results = loaded[0]
    if any(part.threads != results.threads for part in loaded):
        raise click.UsageError("the files were measured with different numbers of threads")
    results.time_limit = max(part.time_limit for part in loaded)
    results.records = list({(one.group, one.name): one for part in loaded for one in part.records}.values())
    for record in results.records:
        record.group = " + ".join(merged) if record.group in merged else record.group
    click.echo(report(results))
    if profile:
        draw_profiles(results, profile)


if __name__ == "__main__":
    main()
