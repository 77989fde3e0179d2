// _voronoi.pyi states the contracts.
#include "bindings/bindings.hpp"
#include "perfect/faces.hpp"

using namespace k3cat;

template <>
struct nb::detail::type_caster<Rays> {
    NB_TYPE_CASTER(Rays, const_name("bytes"))

    bool from_python(handle source, std::uint32_t, cleanup_list*) noexcept {
        if (!PyBytes_Check(source.ptr()) || PyBytes_Size(source.ptr()) != 16) return false;
        const char* bytes = PyBytes_AsString(source.ptr());
        value = 0;
        for (int i = 0; i < 16; ++i) value = value << 8 | std::uint8_t(bytes[i]);
        return true;
    }

    static handle from_cpp(Rays set, rv_policy, cleanup_list*) noexcept {
        char bytes[16];
        for (int i = 16; i--; set >>= 8) bytes[i] = char(set);
        return PyBytes_FromStringAndSize(bytes, 16);
    }
};

void bind_voronoi(nb::module_& m) {
    const nb::call_guard<KernelScope> kernel;

    nb::class_<PerfectCone>(m, "PerfectCone")
        .def(nb::init<Matrix, const Matrix&, const std::vector<Matrix>&>(), kernel)
        .def("canonical", &PerfectCone::canonical, kernel)
        .def("facets", &PerfectCone::facets, kernel)
        .def("first_facets", &PerfectCone::first_facets, kernel)
        .def("adjacent", &PerfectCone::adjacent, kernel)
        .def("adjacent_through", &PerfectCone::adjacent_through, kernel)
        .def("witnesses", &PerfectCone::witnesses, kernel)
        .def("can_omit", &PerfectCone::can_omit, kernel)
        .def("neighbours", &PerfectCone::neighbours, kernel);
}
