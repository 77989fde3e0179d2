// _borcherds.pyi states the contracts.
#include "bindings/bindings.hpp"
#include "hyperbolic/chambers.hpp"
#include "polyhedra/extreme.hpp"

using namespace k3cat;

void bind_borcherds(nb::module_& m) {
    using WithoutGil = nb::call_guard<KernelScope>;
    m.def(
        "canonical_cone",
        [](const Matrix& form, const Matrix& vectors, const Vector& centre,
           const std::vector<Matrix>& markings, const Vector& moduli) {
            CanonicalCone cone = canonical_cone(form, vectors, centre, markings, moduli);
            return std::tuple(std::move(cone.frame.dual), std::move(cone.frame.basis),
                              std::move(cone.description), std::move(cone.order),
                              std::move(cone.generators));
        },
        WithoutGil());
    m.def("generates_all", &generates_all, WithoutGil());
    m.def("are_extreme", &are_extreme, WithoutGil());
}
