// _genera.pyi states the contracts.
#include "bindings/bindings.hpp"
#include "genera/chain.hpp"
#include "genera/jordan.hpp"
#include "genera/kneser.hpp"

using namespace k3cat;

void bind_genera(nb::module_& m) {
    const nb::call_guard<KernelScope> kernel;

    m.def("jordan_constituents", jordan_constituents, kernel);
    m.def("neighbour", neighbour, kernel);
    m.def("keyed_class", keyed_class, kernel);
    m.def("sample_neighbours", [](const Matrix& gram, const Matrix& simple_roots,
                                  const Matrix& roots, const std::vector<int>& primes, int samples,
                                  std::uint64_t seed, const nb::bytes& known, int second_looks) {
        const auto* keys = static_cast<const std::int64_t*>(known.data());
        const auto* end = keys + known.size() / sizeof *keys;
        const KernelScope scope;
        return sample_neighbours(gram, simple_roots, roots, primes, samples, seed, {keys, end},
                                 second_looks);
    });

    using Chain = AutomorphismChain;
    nb::class_<Chain>(m, "AutomorphismChain")
        .def(nb::init<Vector, Integer>(), kernel)
        .def("add", &Chain::add, kernel)
        .def("order", &Chain::order, kernel)
        .def("contains", &Chain::contains, kernel)
        .def("product", &Chain::product, kernel)
        .def("inverse", &Chain::inverse, kernel)
        .def("least_in_coset", &Chain::least_in_coset, kernel);
}
