// How a kernel shares its thread with Python: the GIL, signals and the time budget.
#pragma once

#include <cstdint>
#include <stdexcept>

namespace k3cat {

// The deadline has passed; more time may help.
struct OutOfTime : std::runtime_error {
    using std::runtime_error::runtime_error;
};

// A stated size limit was met; more time will not help.
struct TooLarge : std::runtime_error {
    using std::runtime_error::runtime_error;
};

// Releases the GIL for the length of a kernel call.
struct KernelScope {
    KernelScope();
    ~KernelScope();
};

// Takes the GIL back until the next checkpoint, so a run of big-integer operations locks once.
void hold_interpreter();

// Brings this thread's deadline forward to so many seconds from now, unless it is sooner, and
// returns the one it had.
double tighten_deadline(double seconds);
void restore_deadline(double time);

// Raises what a signal handler raises, or OutOfTime.
void checkpoint();

// Counts the work of a loop, and passes a checkpoint after about a millisecond of it.
class WorkCounter {
public:
    void operator()(std::uint64_t work = 1) {
        if ((done_ += work) < (1u << 16)) return;
        done_ = 0;
        checkpoint();
    }

private:
    std::uint64_t done_ = 0;
};

}  // namespace k3cat
