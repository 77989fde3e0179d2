"""One guard serves `table`, `export` and the site."""

import csv
import io

from tests.helpers import execute
from tests.serving import served

GUARDED = ["=1", "+1", "@1", "=1+1", "-1/2", "-x", " =A1", "-1+1"]
KEPT = ["-1", "-1.5", "1/2", "a=b", "E8(-1)"]


def test_every_writer_guards_the_same_names(catalog):
    names = [*GUARDED, *KEPT]
    rows = [("name", "gram"), *((f"n{k}", f"[[{k + 1}]]") for k in range(len(names)))]
    with open("mine.csv", "w", newline="") as file:
        csv.writer(file).writerows(rows)
    catalog.add("mine.csv", "mine", jobs=1)

    for k, name in enumerate(names):
        execute(
            catalog.path,
            "UPDATE collection_members SET given_name = ? WHERE position = ?",
            name,
            k + 1,
        )
    query = "SELECT given_name AS name FROM collection_members ORDER BY position"
    with served(catalog.path) as site:
        texts = [
            catalog.table(sql=query).text("csv"),
            catalog.export("mine", "csv"),
            site.get(f"{str(site.base_url).rstrip('/')}.csv", params={"sql": query}).text,
        ]
    for text in texts:
        found = [row["name"] for row in csv.DictReader(io.StringIO(text, newline=""))]
        assert found == [*(f"'{name}" for name in GUARDED), *KEPT]
