// What the files of bindings share; each topic has its own, and its own stub.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/stl/map.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include "arithmetic/matrix.hpp"
#include "support/interpreter.hpp"

namespace nb = nanobind;

template <>
struct nb::detail::type_caster<k3cat::Integer> {
    NB_TYPE_CASTER(k3cat::Integer, const_name("int"))

    bool from_python(handle source, std::uint32_t, cleanup_list*) noexcept {
        if (!PyLong_CheckExact(source.ptr())) return false;
        value = k3cat::Integer::from_python(source.ptr());
        return true;
    }

    static handle from_cpp(const k3cat::Integer& x, rv_policy, cleanup_list*) noexcept {
        return x.to_python();
    }
};

// Lists of ints are most of what crosses, and the general caster is slow for short ones.
template <>
struct nb::detail::type_caster<k3cat::Vector> : list_caster<k3cat::Vector, k3cat::Integer> {
    bool from_python(handle source, std::uint32_t flags, cleanup_list* cleanup) noexcept {
        PyObject* list = source.ptr();
        if (!PyList_CheckExact(list)) return list_caster::from_python(source, flags, cleanup);
        value.resize(PyList_GET_SIZE(list));
        for (std::size_t i = 0; i < value.size(); ++i) {
            if (!PyLong_CheckExact(PyList_GET_ITEM(list, i))) return false;
            value[i] = k3cat::Integer::from_python(PyList_GET_ITEM(list, i));
        }
        return true;
    }
};

void bind_genera(nb::module_& m);
void bind_borcherds(nb::module_& m);
void bind_geometry(nb::module_& m);
void bind_voronoi(nb::module_& m);
