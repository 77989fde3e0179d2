#include "arithmetic/integer.hpp"

#include <nanobind/nanobind.h>

#include <limits>

#include "support/interpreter.hpp"

namespace nb = nanobind;

namespace k3cat {
namespace {

PyObject* address(std::int64_t word) { return reinterpret_cast<PyObject*>(word - 1); }
std::int64_t tagged(PyObject* object) { return reinterpret_cast<std::int64_t>(object) + 1; }

nb::object owned(PyObject* result) {
    if (!result) throw nb::python_error();
    return nb::steal(result);
}

nb::object boxed(const Integer& a) { return owned(a.to_python()); }

}  // namespace

Integer Integer::from_python(PyObject* borrowed) {
    int overflow;
    std::int64_t value = PyLong_AsLongLongAndOverflow(borrowed, &overflow), word;
    if (!overflow && !__builtin_mul_overflow(value, 2, &word)) return raw(word);
    return raw(tagged(Py_NewRef(borrowed)));
}

PyObject* Integer::to_python() const {
    hold_interpreter();
    return is_small() ? PyLong_FromLongLong(small()) : Py_NewRef(address(word_));
}

int Integer::to_int() const {
    if (!is_small() || small() >= (1 << 30) || small() <= -(1 << 30))
        throw TooLarge("a coordinate in a reduced basis passes 2^30");
    return int(small());
}

std::int64_t Integer::promote(std::int64_t value) {
    hold_interpreter();
    return tagged(owned(PyLong_FromLongLong(value)).release().ptr());
}

void Integer::retain() const {
    hold_interpreter();
    Py_INCREF(address(word_));
}

void Integer::release(std::int64_t word) {
    hold_interpreter();
    Py_DECREF(address(word));
}

Integer Integer::apply(Op op, const Integer& a, const Integer& b) {
    static const binaryfunc operations[] = {PyNumber_Add, PyNumber_Subtract, PyNumber_Multiply,
                                            PyNumber_FloorDivide};
    return from_python(owned(operations[int(op)](boxed(a).ptr(), boxed(b).ptr())).ptr());
}

void Integer::big_add_product(const Integer& a, const Integer& b) { *this += a * b; }

int Integer::compare(const Integer& a, const Integer& b) {
    const nb::object x = boxed(a), y = boxed(b);
    return (x > y) - (x < y);
}

double Integer::big_ratio(const Integer& a, const Integer& b) {
    if (PyObject* quotient = PyNumber_TrueDivide(boxed(a).ptr(), boxed(b).ptr()))
        return PyFloat_AsDouble(owned(quotient).ptr());
    if (!PyErr_ExceptionMatches(PyExc_OverflowError)) throw nb::python_error();
    PyErr_Clear();
    return a.sign() * b.sign() * std::numeric_limits<double>::infinity();
}

std::uint64_t Integer::big_low_bits() const {
    return PyLong_AsUnsignedLongLongMask(boxed(*this).ptr());
}

Integer Integer::big_gcd(const Integer& a, const Integer& b) {
    const nb::object x = boxed(a), y = boxed(b);
    return Integer::from_python(nb::module_::import_("math").attr("gcd")(x, y).ptr());
}

}  // namespace k3cat
