"""Cases whose periods follow one another, because stocks carry over: their plan, and the task that solves them."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from xchoke._kernels.balancing import balance
from xchoke._kernels.benchmark import Benchmark
from xchoke._kernels.disruption import Closure, Gates, shock
from xchoke._kernels.equilibrium import Equilibrium, Response, equilibria
from xchoke._kernels.outcome import Outcome
from xchoke._kernels.stocks import Stocks
from xchoke._kernels.threads import Threads, threads_for
from xchoke._model.checkpoint import Values
from xchoke._model.plan import Plan, Point
from xchoke._model.tasks import TaskOutput, delivered
from xchoke._model.variables import OVER_PATH, SPECS


@dataclass
class PathJob:
    """One path of closures with one set of stocks, and the points that each response to it answers."""

    table: int
    spells: list[tuple[Closure, list[float]]]  # each closure, with the days of the periods that it lasts
    stocks: np.ndarray  # (input sector, buyer country, buyer sector), where any may be of size one
    responses: dict[Response, list[Point]] = field(default_factory=dict)


class PathPlan:
    """A plan in which `time` runs within each case."""

    def __init__(self, plan: Plan) -> None:
        self._plan, self._at, self.gates = plan, plan.dims.index("time"), plan.gates
        self.periods, self.dims = plan.shape[self._at], tuple(dim for dim in plan.dims if dim != "time")
        self.shape = plan.shape[: self._at] + plan.shape[self._at + 1 :]

    def points(self) -> Iterator[Point]:
        return np.ndindex(self.shape)

    def _spells(self, point: Point) -> Iterator[tuple[Closure, list[float]]]:
        last: list[bytes] = []
        days: list[float] = []
        for period in range(self.periods):
            at = (*point[: self._at], period, *point[self._at :])
            if not (length := float(self._plan.at("days", at))):  # a shorter duration than the longest has ended
                return
            if (inputs := self._plan.closure_bytes(at)) != last:
                last, days = inputs, []
                yield self._plan.closure(at), days
            days.append(length)

    def jobs(self, points: Iterable[Point]) -> list[PathJob]:
        jobs: dict[tuple[Any, ...], PathJob] = {}
        for point in points:
            first = (*point[: self._at], 0, *point[self._at :])
            if (key := self._plan.places(first)) not in jobs:
                scale = float(self._plan.at("stock_scale", first))
                stocks = self._plan.at("stocks", first)
                stocks = stocks if scale == 1 else stocks * scale if scale else np.zeros((1, 1, 1))
                jobs[key] = PathJob(self._plan.table(first), list(self._spells(point)), stocks)
            jobs[key].responses.setdefault(self._plan.response(first), []).append(point)
        return list(jobs.values())


class _Case:
    """One response along a path: its stocks, its latest equilibrium, and the record so far."""

    def __init__(self, table: Benchmark, job: PathJob, output: TaskOutput) -> None:
        sectors = table.shape[1]
        self.stocks = Stocks(table, np.broadcast_to(job.stocks, (sectors, *table.shape)).reshape(sectors, -1))
        self.values = {
            name: np.full(shape, {"float64": np.nan, "bool": True}.get(SPECS[name].dtype, 0), SPECS[name].dtype)
            for name, shape in output.shapes.items()
        }
        self.outcome: Outcome | None = None
        self._period = 0
        self._latest: dict[str, Any] = {}

    def arrive_at(self, outcome: Outcome, threads: Threads) -> None:
        self.outcome, self._latest = outcome, {}
        if (received := outcome.equilibrium.fulfillment.received) is None:
            received = outcome.orders.deliveries(outcome.fulfillment[None], threads)[0]
        self.stocks.receive(received)

    def _now(self, name: str) -> Any:
        stocks = self.stocks
        by_country = {"stock_left": stocks.days, "stock_drawn": stocks.drawn, "shortfall": stocks.lacking}
        if name in by_country:
            return stocks.by_country(by_country[name])
        if name in ("retention", "buyer_stock_left"):
            return np.where(
                stocks.table.purchases > 0, 1 - stocks.lacking if name == "retention" else stocks.days, np.nan
            )
        if name not in self._latest:
            self._latest[name] = getattr(self.outcome, name)
        return self._latest[name]

    def pass_period(self, days: float) -> None:
        self.stocks.draw(days)
        for name, values in self.values.items():
            if name not in OVER_PATH:
                values[self._period] = np.reshape(self._now(name), values.shape[1:])
            elif name.startswith("mean_"):
                now = np.reshape(self._now(name.removeprefix("mean_")), values.shape)
                values[...] = values + (now - values) * days / self.stocks.elapsed if self._period else now
        self._period += 1

    def finished(self) -> Values:
        stocks = self.stocks
        whole = {"short_day": stocks.short_day.T, "short_buyer": stocks.short_buyer.T, "input_use": stocks.use.T}
        return self.values | {name: values.copy() for name, values in whole.items() if name in self.values}


def _follow(table: Benchmark, gates: Gates, job: PathJob, cases: dict[Response, _Case], threads: Threads) -> None:
    blocks = None
    solved: dict[Response, Equilibrium] = {}
    for closure, periods in job.spells:
        effect = shock(gates, closure)
        orders, blocks = balance(table, effect, threads, blocks)
        for at, days in enumerate(periods):
            # A period in which no stock runs out repeats the last.
            todo = [response for response, case in cases.items() if not (at and case.stocks.last_as_before(days))]
            covers = [cases[response].stocks.cover(days) for response in todo]
            solved |= zip(todo, equilibria(table, orders, todo, threads, solved, covers), strict=True)
            for response in todo:
                cases[response].arrive_at(Outcome(table, orders, blocks, solved[response], effect), threads)
            for case in cases.values():
                case.pass_period(days)
        del orders  # before the next spell allocates its own
        for case in cases.values():
            case.outcome = None


def solve_paths(table: Benchmark, gates: Gates, jobs: list[PathJob], output: TaskOutput) -> list[Values]:
    """One answer for each response of each job, in order."""
    answers = []
    for job in jobs:
        known = output.stored(job.responses)
        cases = {response: _Case(table, job, output) for response in job.responses if response not in known}
        if cases:
            with (
                threads_for(table.flows.size) as threads,
                np.errstate(divide="ignore", over="ignore", invalid="ignore"),
            ):
                _follow(table, gates, job, cases, threads)
        answers += delivered(
            job.responses, known, {response: case.finished() for response, case in cases.items()}, output
        )
    return answers
