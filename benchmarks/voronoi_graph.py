"""The Voronoi graph, by whole commands from an empty catalogue.

With --quick it leaves out dimension 8, which takes minutes.
"""

import json
import sys
import tempfile
from pathlib import Path

from commands import measured
from targets import report

from k3cat.schema.connection import connect
from k3cat.topics.voronoi.checks import faults

FORMS = {2: 1, 3: 1, 4: 2, 5: 3, 6: 7, 7: 33}


def voronoi(db: Path, *arguments: object) -> tuple[dict, float]:
    output, seconds, _ = measured(db, "voronoi", *arguments)
    return json.loads(output), seconds


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        cone, seconds = voronoi(Path(folder, "e7.db"), "E7")
        if (len(cone["orbits"]), cone["facets"]) != (157, 79_900_912):
            sys.exit("the cone of E7 is wrong")
        report("the cone of E7: 79,900,912 facets in 157 orbits", seconds, "s")
        db = Path(folder, "catalog.db")
        graphs, times = zip(*(voronoi(db, n) for n in FORMS), strict=True)
        if {graph["dimension"]: graph["forms"] for graph in graphs if graph["proved"]} != FORMS:
            sys.exit("a dimension is not proved")
        report("dimensions 2 to 7 proved, in six commands", sum(times), "s", 60)
        if "--quick" not in sys.argv:
            graph, seconds = voronoi(db, 8, "--max-rays", 119)
            with connect(db, write=False) as connection:
                if graph["closed_cones"] != 10915 or any(faults(connection, 8)):
                    sys.exit("the graph of dimension 8 is wrong")
            what = (
                f"dimension 8 but for E8: {graph['facets']:,} facets in {graph['orbits']:,} orbits"
            )
            report(what, seconds / 60, "min", 30)
            cone, seconds = voronoi(db, "E8")
            if (len(cone["orbits"]), cone["facets"]) != (83_092, 25_075_566_937_584):
                sys.exit("the cone of E8 is wrong")
            if not cone["complete"] or not voronoi(db, 8)[0]["proved"]:
                sys.exit("dimension 8 is not proved")
            what = "the cone of E8, closed: 25,075,566,937,584 facets in 83,092 orbits"
            report(what, seconds / 60, "min")


if __name__ == "__main__":
    main()
