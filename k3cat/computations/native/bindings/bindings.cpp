// The Python face of the kernels; _kernels.pyi states their contracts.
#include "bindings/bindings.hpp"

#include <memory>

#include "arithmetic/sublattices.hpp"
#include "groups/generators.hpp"
#include "groups/points.hpp"
#include "lattices/cosets.hpp"
#include "lattices/enumeration.hpp"
#include "lattices/isometries.hpp"
#include "lattices/stability.hpp"
#include "lattices/structure.hpp"
#include "perfect/perfection.hpp"
#include "perfect/voronoi.hpp"
#include "support/interpreter.hpp"

using namespace k3cat;

namespace {

// Sorted, so that the result does not show which reduced basis was used.
Matrix in_given_basis(Matrix vectors, const Reduced& lattice) {
    WorkCounter count_work;
    for (Vector& v : vectors) {
        count_work(v.size());
        v = positive(v * lattice.basis);
    }
    std::sort(vectors.begin(), vectors.end());
    return vectors;
}

auto as_tuple(Group group) {
    return std::tuple(std::move(group.order), std::move(group.generators), std::move(group.base));
}

PyObject* new_list(std::size_t size) {
    if (PyObject* list = PyList_New(size)) return list;
    throw nb::python_error();
}

// For long lists: coordinates are updated in place and kept flat until Python's lists are made.
nb::dict vectors_by_norm(const Matrix& gram, const Integer& low, const Integer& high) {
    const int n = int(gram.size());
    std::map<Integer, Vector> shells;
    {
        const KernelScope scope;
        const Reduced lattice = lll(gram);
        Vector last(n), given(n);
        std::size_t count = 0;
        Enumeration{high,
                    [&](const Vector& v, const Integer& norm) {
                        if (norm < low) return;
                        if (count++ == max_pairs(n)) too_many_pairs(n);
                        for (int i = 0; i < n; ++i) {
                            if (v[i] == last[i]) continue;
                            add_multiple(given, v[i] - last[i], lattice.basis[i]);
                            last[i] = v[i];
                        }
                        const bool flip = std::find_if(given.begin(), given.end(), [](auto& x) {
                                              return bool(x);
                                          })->sign() < 0;
                        Vector& shell = shells[norm];
                        for (const Integer& entry : given) shell.push_back(flip ? -entry : entry);
                    }}
            .run(lattice);
    }
    // The cycle collector would scan the rows again and again while they are being made.
    const bool collecting = PyGC_Disable();
    const std::shared_ptr<void> restore(nullptr, [=](void*) {
        if (collecting) PyGC_Enable();
    });
    nb::dict result;
    for (const auto& [norm, shell] : shells) {
        const nb::object rows = nb::steal(new_list(shell.size() / n));
        for (std::size_t k = 0; k < shell.size() / n; ++k) {
            PyObject* row = new_list(n);
            PyList_SET_ITEM(rows.ptr(), k, row);
            for (int i = 0; i < n; ++i) PyList_SET_ITEM(row, i, shell[k * n + i].to_python());
        }
        result[nb::cast(norm)] = rows;
    }
    return result;
}

}  // namespace

NB_MODULE(_kernels, m) {
    const nb::call_guard<KernelScope> kernel;

    nb::register_exception_translator([](const std::exception_ptr& thrown, void*) {
        const auto raise = [](const char* name, const std::exception& error) {
            PyErr_SetString(nb::module_::import_("k3cat.errors").attr(name).ptr(), error.what());
        };
        try {
            std::rethrow_exception(thrown);
        } catch (const OutOfTime& error) {
            raise("OutOfTime", error);
        } catch (const TooLarge& error) {
            raise("OverBudget", error);
        }
    });

#ifdef K3CAT_SANITIZE
    m.attr("SANITIZED") = true;
#else
    m.attr("SANITIZED") = false;
#endif

    m.def("tighten_deadline", tighten_deadline);
    m.def("restore_deadline", restore_deadline);
    m.def("checkpoint", checkpoint);
    bind_genera(m);
    bind_borcherds(m);
    bind_geometry(m);
    bind_voronoi(m);

    m.def(
        "lll",
        [](Matrix gram) {
            Reduced lattice = lll(std::move(gram));
            return std::pair(std::move(lattice.basis), std::move(lattice.gram));
        },
        kernel);
    m.def(
        "product",
        [](Matrix a, const Matrix& b) {
            WorkCounter count_work;
            for (Vector& row : a) {
                count_work(b.size() * b.size() / 8);
                row = row * b;
            }
            return a;
        },
        kernel);
    m.def("leading_minors", leading_minors, kernel);
    m.def("scaled_inverse", scaled_inverse, kernel);
    m.def(
        "complete_basis",
        [](const Matrix& rows) {
            PartialBasis result(int(rows.at(0).size()));
            for (const Vector& row : rows) result.saturate(row);
            return std::pair(result.basis, result.dual);
        },
        kernel);
    m.def(
        "short_vectors",
        [](const Matrix& gram, const Integer& bound) {
            const Reduced lattice = lll(gram);
            return in_given_basis(short_vectors(lattice, bound).first, lattice);
        },
        kernel);
    m.def("minimum", [](const Matrix& gram) { return minimum(lll(gram)); }, kernel);
    m.def(
        "minimal_vectors",
        [](const Matrix& gram) {
            const Reduced lattice = lll(gram);
            auto [minimum, pairs] = minimal_vectors(lattice);
            return std::pair(minimum, in_given_basis(std::move(pairs), lattice));
        },
        kernel);

    m.def("vectors_by_norm", vectors_by_norm);
    m.def(
        "count_vectors",
        [](const Matrix& gram, const Integer& bound, std::int64_t limit) {
            return count_vectors(lll(gram), bound, limit);
        },
        kernel);
    m.def("coset_vectors", coset_vectors, kernel, nb::arg(), nb::arg(), nb::arg(), nb::arg().none(),
          nb::arg());
    m.def("residue_orbits", residue_orbits, kernel);

    m.def("orthogonal_components", orthogonal_components, kernel);
    m.def("reflecting_vectors", reflecting_vectors, kernel);
    m.def(
        "automorphism_group",
        [](const Matrix& gram) { return as_tuple(*automorphism_group(gram, false)); }, kernel);
    m.def(
        "group_unless_split",
        [](const Matrix& gram) {
            std::optional<Group> group = automorphism_group(gram, true);
            return group ? std::optional(as_tuple(std::move(*group))) : std::nullopt;
        },
        kernel);
    m.def("few_generators", few_generators, kernel);
    m.def("canonical_basis", canonical_basis, kernel);
    m.def("pair_orbits", pair_orbits, kernel);

    m.def("perfection_rank", perfection_rank, kernel);
    m.def(
        "pairs_and_perfection_rank",
        [](const Matrix& gram) {
            const Matrix pairs = minimal_vectors(lll(gram)).second;
            return std::pair(pairs.size(), perfection_rank(pairs));
        },
        kernel);
    m.def("is_positive_combination", is_positive_combination, kernel);
    m.def(
        "perfect_form_key", [](const Matrix& gram) { return std::int64_t(perfect_form_key(gram)); },
        kernel);
    m.def("is_clearly_stable", is_clearly_stable, kernel);
    m.def("voronoi_neighbours", [](const Matrix& gram, std::size_t facet_limit, int samples,
                                   std::uint64_t seed, const nb::bytes& known) {
        const auto* keys = static_cast<const std::int64_t*>(known.data());
        const auto* end = keys + known.size() / sizeof *keys;
        const KernelScope scope;
        Neighbours found = voronoi_neighbours(
            gram, facet_limit, samples, seed,
            [=](std::uint64_t key) { return std::binary_search(keys, end, std::int64_t(key)); });
        std::vector<std::pair<std::int64_t, Matrix>> forms(found.forms.begin(), found.forms.end());
        return std::pair(std::move(forms), found.all_facets);
    });
}
