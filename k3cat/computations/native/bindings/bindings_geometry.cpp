// _geometry.pyi states the contracts.
#include "bindings/bindings.hpp"
#include "hyperbolic/edges.hpp"
#include "hyperbolic/mirrors.hpp"
#include "hyperbolic/slices.hpp"

using namespace k3cat;

void bind_geometry(nb::module_& m) {
    const nb::call_guard<KernelScope> kernel;

    nb::class_<Slices>(m, "Slices")
        .def(nb::init<Matrix, Matrix>(), kernel)
        .def("vectors", &Slices::vectors, kernel)
        .def("dominant", &Slices::dominant, kernel);
    m.def("crossing_vectors", crossing_vectors, kernel);
    m.def(
        "walk_edges",
        [](const Matrix& gram, const Matrix& forms, const Vector& inside, std::size_t wanted) {
            Skeleton found = walk_edges(gram, forms, inside, wanted);
            return std::tuple(found.vertices, std::move(found.cusps), std::move(found.outside));
        },
        kernel);
}
