"""Checking a stored run of Borcherds' method from its public rows, without the search."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

from k3cat.computations.budget import checkpoint
from k3cat.computations.hyperbolic.chambers import WallOrbit, shape_of
from k3cat.computations.hyperbolic.curve_orbits import curve_orbits
from k3cat.computations.hyperbolic.domain import Domain
from k3cat.computations.hyperbolic.recheck import Claim, faults
from k3cat.computations.hyperbolic.separating import reflected
from k3cat.computations.hyperbolic.slices import pairing, times
from k3cat.computations.hyperbolic.words import Speller
from k3cat.computations.k3.membership import objection
from k3cat.computations.k3.request import ALL, TEST, Request
from k3cat.computations.k3.setup import checked_embedding, first_weyl_vector, is_whole_orbit
from k3cat.computations.k3.surface import is_consistent
from k3cat.computations.lattices.finite_groups import element_order
from k3cat.computations.lattices.isometries import canonical_form
from k3cat.computations.lattices.matrices import Matrix, identity, negated, restricted
from k3cat.computations.lattices.roots import root_type
from k3cat.engine.catalog_file import Work
from k3cat.engine.executors.base import Executor, Lost
from k3cat.engine.executors.inline import InlineExecutor
from k3cat.engine.progress import Progress
from k3cat.engine.verification.checks import DAMAGE, Check, Row, Unchecked
from k3cat.errors import OverBudget
from k3cat.topics.k3.chamber_rows import REFLECTION
from k3cat.topics.k3.chamber_walk import ChamberWalk, description_hash
from k3cat.topics.k3.jobs.runs import size_of_group
from k3cat.topics.k3.stored_runs import StoredRun
from k3cat.topics.k3.tables.runs import K3_CHAMBERS, K3_CURVE_ORBITS, K3_GENERATORS, K3_WALL_ORBITS

_FEW_CHAMBERS = 100  # not worth starting workers for


@dataclass(frozen=True, kw_only=True)
class K3Verification:
    """`valid` says that no check of the run's rows found a problem.

    Of a run that is not `complete`, the generators and the expanded chambers are checked.
    `unchecked` names the claims that the rows cannot confirm.
    """

    run: str
    valid: bool
    complete: bool
    problems: list[str]
    unchecked: list[str]


def verify_run(run: StoredRun, executor: Executor, progress: Progress) -> K3Verification:
    """Later checks rely on earlier ones, so the first kind that fails is the last."""
    problems: list[str] = []
    try:
        walk = None
        problems += _set_up_faults(run) or _generator_faults(run)
        if not problems:
            group = Request(run.surface, run.row["subgroup"]).group()
            walk = ChamberWalk(run.label, run.surface.gram, run.embeddings, run.first, group)
            problems += _graph_faults(run, walk) or _chamber_faults(run, walk, executor, progress)
        if walk and not problems:
            problems += _conclusion_faults(run, walk)
    except OverBudget:
        raise
    except DAMAGE as error:
        problems.append(f"the rows do not fit together ({Lost.to(error).reason})")
    unchecked = "the group is no larger and no smaller than that of the membership test"
    return K3Verification(
        run=run.label,
        valid=not problems,
        complete=bool(run.row["is_complete"]),
        problems=problems,
        unchecked=[unchecked] if run.row["subgroup"].startswith(TEST) else [],
    )


def _described(complement: Matrix) -> tuple[Matrix, str]:
    positive = negated(complement)
    return (canonical_form(positive)[1], root_type(positive)) if positive else ([], "0")


def _set_up_faults(run: StoredRun) -> list[str]:
    surface = run.surface
    if not is_consistent(surface):
        return ["the row of the surface does not belong to its label"]
    embeddings = [checked_embedding(surface.gram, e.ambient, e.rows) for e in run.embeddings]
    complement, stored = embeddings[0].complement_gram(), run.row["complement"]
    if run.row["unimodular_rank"] != len(embeddings[0].ambient) or (
        _described(complement) != (_described(stored)[0], run.row["complement_root_type"])
    ):
        return ["the complement is not that of the embedding"]
    if [first_weyl_vector(e, surface.ample) for e in embeddings] != run.first:
        return ["the first Weyl vector is not that of the ample class"]
    if not is_whole_orbit(Request(surface, run.row["subgroup"]), embeddings, run.first):
        return ["the group does not preserve the chambers of the embeddings"]
    return []


def _generator_faults(run: StoredRun) -> list[str]:
    surface, rows, problems = run.surface, run.rows(K3_GENERATORS), []
    count = sum(row["kind"] != REFLECTION for row in rows)
    if [r["generator"] for r in rows] != list(range(1, len(rows) + 1)) or (
        count != run.row["generators"]
    ):
        return ["generators are missing"]
    for row in rows:
        checkpoint()
        g, number = row["matrix"], row["generator"]
        # Only with reflections does the group of all isometries leave the nef cone.
        subgroup = TEST if run.row["subgroup"] == ALL and number <= count else run.row["subgroup"]
        if reason := objection(surface, subgroup, g):
            problems.append(f"generator {number}: {reason}")
            continue
        order = element_order(g)
        degree = pairing(surface.gram, surface.ample, times(surface.ample, g))
        said = row["element_order"], row["has_finite_order"], row["degree"]
        if said != (order, bool(order), degree):
            problems.append(f"generator {number}: its order or its degree is wrong")
    return problems


def _weyl_vectors(row: Any) -> Matrix:
    return [row["weyl_vector"], *row["other_weyl_vectors"]]


def _graph_faults(run: StoredRun, walk: ChamberWalk) -> list[str]:
    """Inner walls join every chamber to the first, so all lie in the nef cone."""
    rows = run.rows(K3_CHAMBERS)
    if [row["chamber"] for row in rows] != list(range(1, run.row["chambers"] + 1)):
        return ["chambers are missing"]
    if run.row["is_complete"] and not (rows and all(row["stabiliser_order"] for row in rows)):
        return ["the run is called complete, but a chamber is not expanded"]
    if rows and (
        _weyl_vectors(rows[0]) != run.first or not walk.tessellation.is_nondegenerate(run.first)
    ):
        return ["the first chamber is not that of the ample class"]
    levels, joined = {1: 0}, {1}
    for wall in run.rows(K3_WALL_ORBITS):
        if neighbour := wall["neighbour"]:
            levels.setdefault(neighbour, levels[wall["chamber"]] + 1)
            if wall["is_inner"] and wall["chamber"] in joined:
                joined.add(neighbour)
    return [
        f"chamber {number}: it is not joined to the first chamber at its level"
        for number, level in ((row["chamber"], row["level"]) for row in rows)
        if number not in joined or levels[number] != level
    ]


def _claims(run: StoredRun, problems: list[str]) -> Iterator[tuple[int, Claim]]:
    domain, walls = run.domain(), defaultdict(list)
    rows = {row["chamber"]: row for row in run.rows(K3_CHAMBERS)}
    for wall in run.rows(K3_WALL_ORBITS):
        walls[wall["chamber"]].append(wall)
    for number, chamber in domain.chambers.items():
        row, orbits = rows[number], []
        for wall in walls[number]:
            neighbour = wall["neighbour"] and _weyl_vectors(rows[wall["neighbour"]])
            if bool(neighbour) == wall["is_minus_two"] or wall["is_inner"] != bool(
                neighbour and not wall["gluing"]
            ):
                problems.append(f"chamber {number}: wall orbit {wall['orbit']} is of another kind")
            vectors = wall["dual_vector"], wall["normal"]
            fractions = wall["norm"], wall["degree"]
            orbits.append(WallOrbit(*vectors, wall["size"], *fractions, neighbour))
        if (row["walls"], row["wall_orbits"]) != (sum(o.size for o in orbits), len(orbits)):
            problems.append(f"chamber {number}: its counts of walls are not those of its rows")
        gluings = [wall.gluing for wall in chamber.orbits]
        if any(g and restricted(domain.gram, g) != domain.gram for g in gluings):
            problems.append(f"chamber {number}: a gluing does not preserve the form")
        weyl = _weyl_vectors(row), row["weyl_projection"], row["weyl_norm"]
        stabiliser = [domain.matrix(letter) for letter in chamber.stabiliser]
        yield number, Claim(*weyl, chamber.stabiliser_order, stabiliser, orbits, gluings)


def _check(walk: ChamberWalk, is_whole: bool, task: tuple[int, Claim]) -> tuple[str, list[str]]:
    shape = shape_of(walk.tessellation, walk.group, task[1].chamber)
    found = faults(walk.tessellation, walk.group, shape, task[1], is_whole)
    return description_hash(shape), list(found)


def _chamber_faults(
    run: StoredRun, walk: ChamberWalk, executor: Executor, progress: Progress
) -> list[str]:
    is_whole = not run.row["subgroup"].startswith(TEST)
    problems: list[str] = []
    classes: dict[str, int] = {}
    if run.row["chambers"] < _FEW_CHAMBERS:
        executor = InlineExecutor()
    progress.start("Checking chambers", 0, run.row["chambers"])
    results = executor.run(partial(_check, walk, is_whole), _claims(run, problems))
    for done, ((number, _), result) in enumerate(results, 1):
        progress.update(done)
        if isinstance(result, Lost):
            problems.append(f"chamber {number}: it could not be checked ({result.reason})")
            continue
        problems += [f"chamber {number}: {fault}" for fault in result[1]]
        if is_whole and (twin := classes.setdefault(result[0], number)) != number:
            problems.append(f"chamber {number}: it is congruent to chamber {twin}")
    return sorted(problems)


def _conclusion_faults(run: StoredRun, walk: ChamberWalk) -> list[str]:
    if not run.row["is_complete"]:
        return []
    domain = run.domain()
    size = size_of_group(run, domain, walk.tessellation)
    size["covolume_over_pi_approx"] = (area := size["covolume_over_pi"]) and float(area)
    return [
        *(f"the cell {name} is wrong" for name, value in size.items() if run.row[name] != value),
        *_generation_faults(run),
        *_curve_faults(run, domain),
    ]


def _generation_faults(run: StoredRun) -> Iterator[str]:
    """The stabilisers and the gluings generate the group, so each gluing must be a word."""
    domain = run.domain(reflections=True)
    speller, one = Speller(domain, run.surface.ample), identity(len(domain.gram))
    for number, chamber in domain.chambers.items():
        checkpoint()
        for index, wall in enumerate(chamber.orbits, 1):
            if wall.gluing:
                word, wanted = speller.gluing(number, wall), wall.gluing
            elif run.row["subgroup"] == ALL and not wall.neighbour:
                word = [wall.letter] if wall.letter else []
                wanted = [reflected(domain.gram, v, wall.normal) for v in one]
            else:
                continue
            if domain.moved(one, word) != wanted:
                yield f"chamber {number}: the generators do not give wall orbit {index}"


def _curve_faults(run: StoredRun, domain: Domain) -> Iterator[str]:
    stored = defaultdict(list)
    for wall in run.rows(K3_WALL_ORBITS):
        if wall["is_minus_two"]:
            stored[wall["curve_orbit"]].append((wall["chamber"], wall["orbit"] - 1))
    rows = run.rows(K3_CURVE_ORBITS)
    if {row["curve_orbit"] for row in rows} != set(stored) or len(rows) != run.row["curve_orbits"]:
        yield "orbits of curves are missing"
    for row in rows:
        tiles, curve = stored[row["curve_orbit"]], row["curve"]
        degree = pairing(domain.gram, run.surface.ample, curve)
        is_wall = any(domain.chambers[n].orbits[i].normal == curve for n, i in tiles)
        if not is_wall or (row["degree"], row["wall_orbits"]) != (degree, len(tiles)):
            yield f"the row of curve orbit {row['curve_orbit']} is wrong"
    orbits, is_exact = curve_orbits(domain)
    if not is_exact:
        raise OverBudget("the time ran out before the orbits of curves were checked")
    places = {tile: index for index, orbit in enumerate(orbits) for tile in orbit}
    if any(len({places[tile] for tile in tiles}) > 1 for tiles in stored.values()) or (
        run.row["curve_orbits_exact"] and len(orbits) != len(stored)
    ):
        yield "the orbits of curves are not those stored"


def _run(work: Work, row: Row) -> Iterator[str]:
    report = verify_run(StoredRun(work.reader, row["key"]), work.executor, work.progress)
    yield from (*report.problems, *map(Unchecked, report.unchecked))


CHECK = Check(
    "k3-runs",
    "SELECT label AS key FROM k3_runs ORDER BY chambers, label",
    _run,
    "key IN (SELECT run FROM k3_collection_members WHERE collection = :collection)",
    reads_file=True,
)
