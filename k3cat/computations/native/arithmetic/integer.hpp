// An exact integer: one machine word while it fits, a Python int after a detected overflow.
#pragma once

#include <cstdint>
#include <cstdlib>
#include <numeric>
#include <utility>

struct _object;

namespace k3cat {

class Integer {
public:
    Integer() = default;
    Integer(std::int64_t value) {
        if (__builtin_mul_overflow(value, 2, &word_)) word_ = promote(value);
    }
    Integer(const Integer& other) : word_(other.word_) {
        if (!is_small()) retain();
    }
    Integer(Integer&& other) noexcept : word_(std::exchange(other.word_, 0)) {}
    Integer& operator=(Integer other) noexcept {
        std::swap(word_, other.word_);
        return *this;
    }
    ~Integer() {
        if (!is_small()) release(word_);
    }

    static Integer from_python(_object* borrowed);
    _object* to_python() const;  // a new reference

    bool is_small() const { return !(word_ & 1); }
    explicit operator bool() const { return word_ != 0; }
    int sign() const { return is_small() ? (word_ > 0) - (word_ < 0) : compare(*this, 0); }
    // The value, which must fit in 31 bits: throws TooLarge otherwise.
    int to_int() const;
    // The residue modulo 2^64.
    std::uint64_t low_bits() const { return is_small() ? std::uint64_t(small()) : big_low_bits(); }

    friend Integer operator+(const Integer& a, const Integer& b) {
        std::int64_t word;
        if (both_small(a, b) && !__builtin_add_overflow(a.word_, b.word_, &word)) return raw(word);
        return apply(Op::add, a, b);
    }
    friend Integer operator-(const Integer& a, const Integer& b) {
        std::int64_t word;
        if (both_small(a, b) && !__builtin_sub_overflow(a.word_, b.word_, &word)) return raw(word);
        return apply(Op::subtract, a, b);
    }
    friend Integer operator*(const Integer& a, const Integer& b) {
        std::int64_t word;
        if (both_small(a, b) && !__builtin_mul_overflow(a.small(), b.word_, &word))
            return raw(word);
        return apply(Op::multiply, a, b);
    }
    // Rounds down, as Python does.
    friend Integer operator/(const Integer& a, const Integer& b) {
        if (!both_small(a, b) || !b) return apply(Op::divide, a, b);
        const std::int64_t x = a.small(), y = b.small();
        return x / y - (x % y != 0 && (x < 0) != (y < 0));
    }
    friend Integer operator%(const Integer& a, const Integer& b) { return a - a / b * b; }
    Integer operator-() const { return Integer() - *this; }
    Integer& operator+=(const Integer& b) { return *this = *this + b; }
    Integer& operator-=(const Integer& b) { return *this = *this - b; }
    Integer& operator*=(const Integer& b) { return *this = *this * b; }

    void add_product(const Integer& a, const Integer& b) {
        std::int64_t product, sum;
        if (!((word_ | a.word_ | b.word_) & 1) &&
            !__builtin_mul_overflow(a.small(), b.word_, &product) &&
            !__builtin_add_overflow(word_, product, &sum))
            word_ = sum;
        else
            big_add_product(a, b);
    }

    friend bool operator==(const Integer& a, const Integer& b) {
        return a.word_ == b.word_ || ((a.word_ & b.word_ & 1) && compare(a, b) == 0);
    }
    friend bool operator<(const Integer& a, const Integer& b) {
        return both_small(a, b) ? a.word_ < b.word_ : compare(a, b) < 0;
    }
    friend bool operator!=(const Integer& a, const Integer& b) { return !(a == b); }
    friend bool operator>(const Integer& a, const Integer& b) { return b < a; }
    friend bool operator<=(const Integer& a, const Integer& b) { return !(b < a); }
    friend bool operator>=(const Integer& a, const Integer& b) { return !(a < b); }

    // (ab + cd) / e, where the division is exact: the step of fraction-free elimination.
    friend Integer cross(const Integer& a, const Integer& b, const Integer& c, const Integer& d,
                         const Integer& e) {
        if (both_small(a, b) && both_small(c, d) && e.is_small() && e.word_ > 0) {
            __int128 sum = __int128(a.small()) * b.small() + __int128(c.small()) * d.small();
            if (sum == std::int64_t(sum)) return std::int64_t(sum) / e.small();
            sum /= e.small();
            if (sum == std::int64_t(sum)) return std::int64_t(sum);
        }
        return (a * b + c * d) / e;
    }

    // a / b to a relative error of 2^-51, or infinite. It guides searches and decides nothing.
    friend double ratio(const Integer& a, const Integer& b) {
        return both_small(a, b) ? double(a.word_) / double(b.word_) : big_ratio(a, b);
    }

    friend Integer gcd(const Integer& a, const Integer& b) {
        if (!both_small(a, b)) return big_gcd(a, b);
        const std::int64_t x = a.small(), y = b.small();
        // Most calls seek the content of a row, and end at the first remainder.
        return x && y ? std::gcd(x, y % x) : std::abs(x | y);
    }

private:
    enum class Op { add, subtract, multiply, divide };

    // Even: twice the value. Odd: one more than the address of an int outside [-2^62, 2^62).
    std::int64_t word_ = 0;

    std::int64_t small() const { return word_ >> 1; }
    static bool both_small(const Integer& a, const Integer& b) {
        return !((a.word_ | b.word_) & 1);
    }
    static Integer raw(std::int64_t word) {
        Integer result;
        result.word_ = word;
        return result;
    }

    static std::int64_t promote(std::int64_t value);
    static void release(std::int64_t word);
    static Integer apply(Op op, const Integer& a, const Integer& b);
    static int compare(const Integer& a, const Integer& b);
    static Integer big_gcd(const Integer& a, const Integer& b);
    static double big_ratio(const Integer& a, const Integer& b);
    void retain() const;
    void big_add_product(const Integer& a, const Integer& b);
    std::uint64_t big_low_bits() const;
};

inline Integer abs(const Integer& a) { return a.sign() < 0 ? -a : a; }

// The integer nearest to a / b for b > 0; halves round up.
inline Integer nearest(const Integer& a, const Integer& b) { return (a + a + b) / (b + b); }

}  // namespace k3cat
