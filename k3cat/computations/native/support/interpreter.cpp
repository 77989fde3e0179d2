#include "support/interpreter.hpp"

#include <nanobind/nanobind.h>

#include <algorithm>
#include <chrono>
#include <limits>
#include <utility>

namespace k3cat {
namespace {

thread_local PyThreadState* released = nullptr;
thread_local bool in_kernel = false;
thread_local double deadline = std::numeric_limits<double>::infinity();

double now() {
    using namespace std::chrono;
    return duration<double>(steady_clock::now().time_since_epoch()).count();
}

}  // namespace

KernelScope::KernelScope() {
    in_kernel = true;
    released = PyEval_SaveThread();
}

KernelScope::~KernelScope() {
    hold_interpreter();
    in_kernel = false;
}

void hold_interpreter() {
    if (!released) return;
    PyEval_RestoreThread(released);
    released = nullptr;
}

double tighten_deadline(double seconds) {
    return std::exchange(deadline, std::min(deadline, now() + seconds));
}

void restore_deadline(double time) { deadline = time; }

void checkpoint() {
    const bool resume = in_kernel;  // a signal handler may run a kernel of its own
    hold_interpreter();
    if (PyErr_CheckSignals() != 0) throw nanobind::python_error();
    if (now() > deadline) throw OutOfTime("the time budget ran out");
    in_kernel = resume;
    if (resume) released = PyEval_SaveThread();
}

}  // namespace k3cat
