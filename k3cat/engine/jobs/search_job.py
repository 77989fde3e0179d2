"""The job that drives a search: Voronoi's walk, Kneser's neighbours or Borcherds' method."""

from abc import ABC, abstractmethod
from collections.abc import Iterator

from k3cat.engine.catalog_file import Work
from k3cat.engine.jobs.driver import SearchDriver
from k3cat.engine.jobs.job import Job
from k3cat.schema.tables import SEARCH_NODES, SEARCHES

SEARCH_TABLES = {SEARCHES: "name", SEARCH_NODES: "search"}


class SearchJob(Job, ABC):
    """Its `writes` include SEARCH_TABLES, and its label is the name of the search."""

    @abstractmethod
    def driver(self, work: Work) -> SearchDriver: ...

    @abstractmethod
    def is_over(self, driver: SearchDriver, work: Work) -> bool:
        """Whether the search has found all that this request wants."""

    @abstractmethod
    def publish(self, driver: SearchDriver, work: Work) -> Iterator[int]:
        """Commit rows for the nodes that are found; for all that are wanted once it is over."""

    def advance(self, driver: SearchDriver, work: Work) -> None:
        driver.advance(work.executor)

    def steps(self, work: Work) -> Iterator[int]:
        driver = self.driver(work)
        while True:
            is_over = self.is_over(driver, work)
            yield from self.publish(driver, work)
            if is_over:
                return
            work.executor.time_left()
            self.advance(driver, work)
