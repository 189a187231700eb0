// A signed integer of fixed width, in two's complement. Callers keep it far from overflowing.
#pragma once

#include <array>
#include <cstdint>

struct Wide {
    static constexpr int LIMBS = 6, BITS = 64 * LIMBS;
    std::array<uint64_t, LIMBS> limbs;  // the least significant first

    Wide(int64_t number = 0) {
        limbs.fill(number < 0 ? UINT64_MAX : 0);
        limbs[0] = uint64_t(number);
    }

    static Wide power_of_two(int exponent) {
        Wide power;
        power.limbs[exponent / 64] = uint64_t(1) << exponent % 64;
        return power;
    }

    bool negative() const { return limbs.back() >> 63; }
};

inline Wide operator+(Wide a, const Wide& b) {
    uint64_t carry = 0;
    for (int i = 0; i < Wide::LIMBS; i++) {
        uint64_t sum = a.limbs[i] + b.limbs[i];
        a.limbs[i] = sum + carry;
        carry = (sum < b.limbs[i]) | (a.limbs[i] < sum);
    }
    return a;
}

inline Wide operator-(Wide a, const Wide& b) {
    uint64_t borrow = 0;
    for (int i = 0; i < Wide::LIMBS; i++) {
        uint64_t before = a.limbs[i], difference = before - b.limbs[i];
        a.limbs[i] = difference - borrow;
        borrow = (before < b.limbs[i]) | (difference < borrow);
    }
    return a;
}

inline Wide operator-(const Wide& a) { return Wide() - a; }

// The upper half of a product. It takes no 128-bit type, since not every compiler has one.
inline uint64_t upper_half(uint64_t a, uint64_t b) {
    uint64_t a_low = a & UINT32_MAX, a_high = a >> 32, b_low = b & UINT32_MAX, b_high = b >> 32;
    uint64_t middle = a_high * b_low + (a_low * b_low >> 32);
    return a_high * b_high + (middle >> 32) + ((a_low * b_high + (middle & UINT32_MAX)) >> 32);
}

inline Wide operator*(Wide a, int64_t factor) {
    uint64_t size = factor < 0 ? 0 - uint64_t(factor) : uint64_t(factor), carry = 0;
    for (uint64_t& limb : a.limbs) {
        uint64_t upper = upper_half(limb, size);
        limb = limb * size + carry;
        carry = upper + (limb < carry);
    }
    return factor < 0 ? -a : a;
}

inline bool operator==(const Wide& a, const Wide& b) { return a.limbs == b.limbs; }

inline bool operator<(const Wide& a, const Wide& b) {
    if (a.negative() != b.negative()) return a.negative();
    for (int i = Wide::LIMBS - 1; i > 0; i--) {
        if (a.limbs[i] != b.limbs[i]) return a.limbs[i] < b.limbs[i];
    }
    return a.limbs[0] < b.limbs[0];
}

inline bool operator>(const Wide& a, const Wide& b) { return b < a; }
inline bool operator<=(const Wide& a, const Wide& b) { return !(b < a); }
inline bool operator>=(const Wide& a, const Wide& b) { return !(a < b); }
