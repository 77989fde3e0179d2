"""`embed`."""

from typing import Annotated

import k3cat
from k3cat.cli.declaring import command, flag, option
from k3cat.cli.output import matrix_lines, print_fields, print_json, print_table
from k3cat.cli.statuses import done_if
from k3cat.cli.work import BudgetedWork
from k3cat.digits import fraction_text
from k3cat.schema.json_values import json_result

_PRINTED_MATRICES = 3
_MAPS = flag("--maps", "Count maps up to O(L), and not only their images.")


@command()
def embed(
    lattice: str,
    into: Annotated[str, option("LATTICE", "Such as K3, 'II(1,25)' or E8.")],
    work: BudgetedWork,
    maps: Annotated[bool, _MAPS] = False,
    limit: Annotated[int | None, option("N", "Stop at N embeddings.")] = None,
) -> int:
    """The primitive embeddings of a lattice S into a lattice L, with complements and glue.

    Two count as one if an isometry of L takes one image to the other. The list is complete if L is
    definite or even unimodular. Matrices are in the bases that you gave. If there is no embedding,
    the obstruction is the answer, and the exit status is 0.
    """
    report = work.follow(work.catalog.embed, lattice, into, maps=maps, limit=limit)
    if work.json:
        print_json(json_result(report))
    else:
        _print_embeddings(report)
    return done_if(not report.stopped_by, report.stopped_by)


def _print_embeddings(report: "k3cat.EmbeddingReport") -> None:
    if report.obstruction:
        print(f"There is no primitive embedding: {report.obstruction}.")
        return
    groups = "O(L)" if report.equivalence == "maps" else "O(L) and O(S)"
    fields = {
        "problem": report.label,
        "exists": "yes" if report.exists else "undecided",
        "count": f"{'' if report.complete else 'at least '}{report.count}, up to {groups}",
        "complete as": report.ground,
        "complements": report.complement_genus,
    }
    print_fields(fields, width=16)
    if report.embeddings:
        print()
        rows = [
            [
                str(k),
                e.complement or "0",
                e.complement_root_type or "",
                " ".join(map(fraction_text, e.glue_group)) or "1",
            ]
            for k, e in enumerate(report.embeddings, 1)
        ]
        print_table(["position", "complement", "root_type", "glue_group"], rows)
    for k, embedding in enumerate(report.embeddings[:_PRINTED_MATRICES], 1):
        print(f"\nmatrix {k}:", *matrix_lines(embedding.matrix), sep="\n  ")
    if report.count > _PRINTED_MATRICES:
        print("\nThe other matrices are in --json, and in the table embeddings.")
