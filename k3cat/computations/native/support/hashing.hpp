// Hashes, the same on every platform. Labels depend on `mix`.
#pragma once

#include <cstdint>
#include <vector>

#include "support/recycling.hpp"

// Also compiles a function for wider vector instructions, and chooses when the module is loaded.
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) && __GNUC__ >= 12
#define K3CAT_VECTORISED \
    __attribute__((target_clones("arch=x86-64-v4", "arch=x86-64-v3", "default")))
#else
#define K3CAT_VECTORISED
#endif

namespace k3cat {

// The output function of SplitMix64 (Steele, Lea and Flood, 2014).
inline std::uint64_t mix(std::uint64_t x) {
    x += 0x9e3779b97f4a7c15;
    x = (x ^ (x >> 30)) * 0xbf58476d1ce4e5b9;
    x = (x ^ (x >> 27)) * 0x94d049bb133111eb;
    return x ^ (x >> 31);
}

// The same value for x and -x.
inline std::uint64_t magnitude(std::uint64_t x) { return x >> 63 ? -x : x; }

// A residue modulo 2^32 as one modulo 2^64, in a way that commutes with negation.
inline std::uint64_t widen(std::uint32_t x) {
    return x == 0x80000000u ? 0 : std::uint64_t(std::int64_t(std::int32_t(x)));
}

class Random {
public:
    explicit Random(std::uint64_t seed) : state_(mix(seed)) {}
    std::size_t below(std::size_t bound) { return mix(state_++) % bound; }

private:
    std::uint64_t state_;
};

// A table from well-mixed keys to positive integers.
class IntTable {
public:
    explicit IntTable(std::size_t expected) {
        std::size_t size = 64;
        while (size < 3 * expected) size *= 2;
        slots_.resize(size);
    }

    // 0 for a key that is absent.
    int operator[](std::uint64_t key) const { return slots_[find(key)].value; }

    // Returns the value that the key had.
    int add(std::uint64_t key, int amount) {
        Slot& slot = slots_[find(key)];
        const int before = slot.value;
        slot = {key, before + amount};
        if (!before && 2 * ++used_ > slots_.size()) grow();
        return before;
    }

private:
    struct Slot {
        std::uint64_t key = 0;
        int value = 0;
    };

    std::size_t find(std::uint64_t key) const {
        std::size_t i = key & (slots_.size() - 1);
        while (slots_[i].value && slots_[i].key != key) i = (i + 1) & (slots_.size() - 1);
        return i;
    }

    void grow() {
        List<Slot> old(4 * slots_.size());
        old.swap(slots_);
        for (const Slot& slot : old)
            if (slot.value) slots_[find(slot.key)] = slot;
    }

    List<Slot> slots_;
    std::size_t used_ = 0;
};

}  // namespace k3cat
