"""The blocking client. Each method runs the same method of `AsyncClient`, without an event loop."""

from collections.abc import AsyncIterator, Callable, Iterator
from typing import Any, Self, TypeVar, Unpack

from ..jobs.record import GraphSummary, Job, JobSummary, Status, Usage
from ..keywords import JobKeywords, ReadKeywords
from ..options import Priority
from ..result import Result
from .async_client import AsyncClient
from .backends import BlockingBackend, run_blocking

T = TypeVar("T")


class _BlockingOperations(AsyncClient):
    """The asynchronous client on a backend with which none of its coroutines ever suspends."""

    _backend_type = BlockingBackend


class Client:
    """A connection to a running service, which solves as `mlclique.solve` does.

    Args:
        url: The service's address. Default: MLCLIQUE_SERVER, else port 8000 of this machine.
        api_key: The key, where the service needs one. Default: MLCLIQUE_API_KEY.
        timeout: The seconds that one answer may take, or None for no limit.
        retry_for: The seconds to keep retrying a request that meets a restart or a full queue.

    Every method raises `InputError` for a wrong graph or option, and `ServiceError` if the service
    can't be reached or refuses.
    """

    def __init__(
        self,
        url: str | None = None,
        *,
        api_key: str | None = None,
        timeout: float | None = 120,
        retry_for: float = 60,
    ) -> None:
        self._operations = _BlockingOperations(
            url, api_key=api_key, timeout=timeout, retry_for=retry_for
        )

    def solve(
        self,
        graph: Any,
        budget: float | None = None,
        *,
        on_progress: Callable[[Result], None] | None = None,
        idempotency_key: str | None = None,
        **options: Unpack[JobKeywords],
    ) -> Result:
        """Submit a job, wait for its end, and return its result. Ctrl-C cancels the job.

        It takes the arguments of `submit`. `on_progress` is called with the result so far, whenever
        that has changed.
        """
        return run_blocking(
            self._operations.solve(
                graph, budget, on_progress=on_progress, idempotency_key=idempotency_key, **options
            )
        )

    def submit(
        self,
        graph: Any,
        budget: float | None = None,
        *,
        idempotency_key: str | None = None,
        **options: Unpack[JobKeywords],
    ) -> Job:
        """Queue a job, and return it without waiting.

        Args:
            graph: Anything that `mlclique.solve` takes, or a stored graph or its id.
            budget: The most that the clique may cost: a number of labels, or with `label_costs` a
                sum of prices. With `target_size`, it may be left out.
            idempotency_key: Any text. The same request with the same key returns the same job.
                Default: a random key, which makes this call's own retries safe.
            **options: The options of `mlclique.solve`, and those of a job, such as `name`.
                `mlclique.keywords.JobKeywords` describes each.
        """
        return run_blocking(
            self._operations.submit(graph, budget, idempotency_key=idempotency_key, **options)
        )

    def get(self, job: Job | JobSummary | str, *, edges: bool = True) -> Job:
        """Fetch the job as it is now, with the best clique so far.

        Args:
            job: A job, or its id.
            edges: If false, every clique's `edges` is empty, which is much less to fetch.
        """
        return run_blocking(self._operations.get(job, edges=edges))

    def wait(
        self,
        job: Job | JobSummary | str,
        timeout: float | None = None,
        *,
        on_progress: Callable[[Result], None] | None = None,
        edges: bool = True,
    ) -> Job:
        """Wait for the job to end, and return it.

        Args:
            job: A job, or its id.
            timeout: The seconds after which to return the job as it is. Default: no limit.
            on_progress: Called with the result so far, whenever that has changed.
            edges: If false, every clique's `edges` is empty, which is much less to fetch.
        """
        return run_blocking(
            self._operations.wait(job, timeout, on_progress=on_progress, edges=edges)
        )

    def cancel(self, job: Job | JobSummary | str) -> Job:
        """Stop the job, and return it with the best clique that it found."""
        return run_blocking(self._operations.cancel(job))

    def resume(
        self,
        job: Job | JobSummary | str,
        *,
        time_limit: float | None = None,
        threads: int | None = None,
        name: str | None = None,
        priority: Priority | None = None,
        webhook_url: str | None = None,
        idempotency_key: str | None = None,
    ) -> Job:
        """Queue a new job that goes on where an ended one stopped, and return it without waiting.

        It has the same graph and question. An argument that is left out is as in `job`, and
        `time_limit` counts afresh. A job that has not ended raises `ServiceError`, with status 409.
        """
        return run_blocking(
            self._operations.resume(
                job,
                time_limit=time_limit,
                threads=threads,
                name=name,
                priority=priority,
                webhook_url=webhook_url,
                idempotency_key=idempotency_key,
            )
        )

    def delete(self, job: Job | JobSummary | str) -> None:
        """Stop the job if need be, and remove it."""
        run_blocking(self._operations.delete(job))

    def list(
        self,
        status: Status | None = None,
        *,
        name: str | None = None,
        graph: GraphSummary | str | None = None,
    ) -> Iterator[JobSummary]:
        """Iterate over the jobs, newest first and without cliques.

        Args:
            status: Only the jobs with this status.
            name: Only those with exactly this name.
            graph: Only those on this stored graph, which may be given by its id.
        """
        yield from _items(self._operations.list(status, name=name, graph=graph))

    def upload(self, graph: Any, **options: Unpack[ReadKeywords]) -> GraphSummary:
        """Store a graph on the service, to solve it many times.

        Args:
            graph: Anything that `mlclique.solve` takes.
            **options: The reading options. `mlclique.keywords.ReadKeywords` describes each.
        """
        return run_blocking(self._operations.upload(graph, **options))

    def get_graph(self, graph_id: str) -> GraphSummary:
        """Fetch a stored graph's summary, which `solve` and `submit` take in place of a graph."""
        return run_blocking(self._operations.get_graph(graph_id))

    def list_graphs(self) -> Iterator[GraphSummary]:
        """Iterate over the stored graphs, newest first."""
        yield from _items(self._operations.list_graphs())

    def delete_graph(self, graph: GraphSummary | str) -> None:
        """Remove a stored graph. This harms no job that uses it."""
        run_blocking(self._operations.delete_graph(graph))

    def usage(self) -> Usage:
        """Fetch your queued and running jobs and your stored bytes, and the limits on each."""
        return run_blocking(self._operations.usage())

    def close(self) -> None:
        """Close the connections. Leaving a `with` block does so too."""
        run_blocking(self._operations.close())

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


def _items(listing: AsyncIterator[T]) -> Iterator[T]:
    while True:
        try:
            item = run_blocking(anext(listing))
        except StopAsyncIteration:
            return
        yield item
