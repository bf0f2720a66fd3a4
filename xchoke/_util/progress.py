"""Progress bars, shown once solving, reading or writing proves slow."""

from typing import Any

from dask.base import get_scheduler
from dask.callbacks import Callback

_PATIENCE_SECONDS = 2.0


def _bar(total: int, work: str = "Solving", **settings: Any) -> Any:
    from tqdm import tqdm

    layout = work + " {percentage:3.0f}%|{bar:30}| {elapsed} spent, {remaining} left"
    return tqdm(total=total, delay=_PATIENCE_SECONDS, mininterval=1.0, smoothing=0, bar_format=layout, **settings)


def reading_bar(size: int, shown: bool) -> Any:
    return _bar(size, "Reading", disable=not (shown and size))


def writing_bar(pages: int, shown: bool) -> Any:
    return _bar(pages, "Writing", disable=not shown)


def _is_solve(key: Any) -> bool:
    """Solves take nearly all the time. A fused task keeps its parts' names."""
    return "solve" in str(key)


def compute(collection: Any, progress: bool = True) -> Any:
    if not progress or collection.__dask_graph__() is None:
        return collection.compute()
    client = getattr(get_scheduler(collections=[collection]), "__self__", None)
    return _on_cluster(collection, client) if hasattr(client, "persist") else _locally(collection)


def _locally(collection: Any) -> Any:
    bars = []

    def start(graph: Any) -> None:
        bars.append(_bar(sum(map(_is_solve, graph))))

    def finished(key: Any, *_: Any) -> None:
        bars[-1].update(_is_solve(key))

    try:
        # Passed to this call alone: a global callback would also count other threads' work.
        return collection.compute(callbacks=[*Callback.active, (start, None, None, finished, None)])
    finally:
        for bar in bars:
            bar.close()


def _on_cluster(collection: Any, client: Any) -> Any:
    from distributed import as_completed, futures_of

    running = client.persist(collection)
    futures = futures_of(running)
    with _bar(len(futures)) as bar:
        for future in as_completed(futures, loop=client.loop):
            if future.status == "error":
                future.result()
            bar.update()
    return running.compute()
