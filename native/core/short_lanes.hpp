// SIMD on sixteen 16-bit numbers at once, with AVX2 and without.
#pragma once

#include "core/byte_lanes.hpp"

namespace mlclique {

inline constexpr int shortCount = 16;

// Either sixteen masks of 16 bits, or sixteen numbers from 0 to `maxShort`. Keeping the top bit of
// a number clear lets the portable code compare by the sign of a difference.
using Shorts = std::uint16_t __attribute__((vector_size(laneCount)));
using SignedShorts = std::int16_t __attribute__((vector_size(laneCount)));
inline constexpr int maxShort = 32767;

inline Shorts repeatShort(std::uint16_t value) {
    return Shorts{} + value;
}

// All ones in the lanes where `one` is the smaller number, and 0 in the others.
inline Shorts less(Shorts one, Shorts other) {
#ifdef __AVX2__
    return Shorts(SignedShorts(one) < SignedShorts(other));
#else
    return Shorts(SignedShorts(one - other) >> 15);
#endif
}

// So many results of `byteCounts` can be added before a byte overflows.
inline constexpr int mostByteCounts = 31;

// The number of bits in each byte.
inline Lanes byteCounts(Shorts masks) {
    return bitCounts(Lanes(masks));
}

// All ones in the lanes whose bit is set.
inline Shorts spreadShorts(std::uint16_t bits) {
    // Multiplying lane i by 2^(15 - i) moves bit i to the top, whence the shift copies it.
    Shorts const toTop{32768, 16384, 8192, 4096, 2048, 1024, 512, 256, 128, 64, 32, 16, 8, 4, 2, 1};
    return Shorts(SignedShorts(repeatShort(bits) * toTop) >> 15);
}

#ifdef __AVX2__

inline bool isZero(Shorts lanes) {
    return _mm256_testz_si256(__m256i(lanes), __m256i(lanes));
}
inline Shorts smaller(Shorts one, Shorts other) {
    return Shorts(_mm256_min_epi16(__m256i(one), __m256i(other)));
}
inline Shorts larger(Shorts one, Shorts other) {
    return Shorts(_mm256_max_epi16(__m256i(one), __m256i(other)));
}
// The sum, or `maxShort` if that is less.
inline Shorts addCapped(Shorts one, Shorts other) {
    return Shorts(_mm256_adds_epi16(__m256i(one), __m256i(other)));
}
// The difference, or 0 if that is more.
inline Shorts subtractCapped(Shorts one, Shorts other) {
    return Shorts(_mm256_subs_epu16(__m256i(one), __m256i(other)));
}
// The product, rounded down, with a fraction that is given in 65,536ths and is equal in all lanes.
inline Shorts timesFraction(Shorts numbers, Shorts fraction) {
    return Shorts(_mm256_mulhi_epu16(__m256i(numbers), __m256i(fraction)));
}
// In each lane, the sum of its two bytes times `factor`, which is at most 127.
inline Shorts sumOfBytes(Lanes bytes, std::uint8_t factor) {
    return Shorts(_mm256_maddubs_epi16(__m256i(bytes), __m256i(repeat(factor))));
}
// A bit for each lane, of lanes that are all ones or 0.
inline std::uint16_t laneBits(Shorts flags) {
    auto const both = __m256i(flags);
    return _mm_movemask_epi8(
        _mm_packs_epi16(_mm256_castsi256_si128(both), _mm256_extracti128_si256(both, 1)));
}
// Transposes sixteen vectors: lane j of vector i becomes lane i of vector j. Three rounds of
// interleaving do that within each half of a vector, and the halves are then exchanged.
inline void transposeLanes(Shorts (&square)[shortCount]) {
    __m256i one[shortCount], other[shortCount];
    auto const interleave = [](auto const *from, __m256i *to) {
        for (int pair = 0; pair < 8; ++pair) {
            int const first = pair / 4 * 8 + pair % 4;
            to[2 * pair] = _mm256_unpacklo_epi16(__m256i(from[first]), __m256i(from[first + 4]));
            to[2 * pair + 1] =
                _mm256_unpackhi_epi16(__m256i(from[first]), __m256i(from[first + 4]));
        }
    };
    interleave(square, one);
    interleave(one, other);
    interleave(other, one);
    for (int row = 0; row < 8; ++row) {
        square[row] = Shorts(_mm256_permute2x128_si256(one[row], one[row + 8], 0x20));
        square[row + 8] = Shorts(_mm256_permute2x128_si256(one[row], one[row + 8], 0x31));
    }
}

#else

inline bool isZero(Shorts lanes) {
    Octets const words = Octets(lanes);
    return (words[0] | words[1] | words[2] | words[3]) == 0;
}
inline Shorts subtractCapped(Shorts one, Shorts other) {
    return (one - other) & ~less(one, other);
}
inline Shorts smaller(Shorts one, Shorts other) {
    return one - subtractCapped(one, other);
}
inline Shorts larger(Shorts one, Shorts other) {
    return other + subtractCapped(one, other);
}
inline Shorts addCapped(Shorts one, Shorts other) {
    Shorts const sum = one + other;
    return (sum | Shorts(SignedShorts(sum) >> 15)) & maxShort;
}
inline Shorts timesFraction(Shorts numbers, Shorts fraction) {
    // The even and the odd lanes are multiplied apart, in 32 bits.
    Quads const both = Quads(numbers), factor = Quads(fraction) & 0xffff;
    return Shorts((both & 0xffff) * factor >> 16 | ((both >> 16) * factor & 0xffff0000));
}
inline Shorts sumOfBytes(Lanes bytes, std::uint8_t factor) {
    return ((Shorts(bytes) & 255) + (Shorts(bytes) >> 8)) * repeatShort(factor);
}
inline std::uint16_t laneBits(Shorts flags) {
    // Each lane keeps its own bit. Multiplying then adds a word's four lanes into its top one.
    Shorts const own{1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096, 8192, 16384, 32768};
    Octets const words = Octets(flags & own);
    return (words[0] | words[1] | words[2] | words[3]) * 0x0001000100010001 >> 48;
}
inline void transposeLanes(Shorts (&square)[shortCount]) {
    for (int row = 0; row < shortCount; ++row)
        for (int lane = 0; lane < row; ++lane) {
            std::uint16_t const below = square[row][lane];
            square[row][lane] = square[lane][row];
            square[lane][row] = below;
        }
}

#endif

// The sum of all lanes.
inline int total(Shorts numbers) {
    Octets const pairs = Octets((Quads(numbers) & 0xffff) + (Quads(numbers) >> 16));
    std::uint64_t const halves = pairs[0] + pairs[1] + pairs[2] + pairs[3];
    return (halves >> 32) + (halves & 0xffffffff);
}

// The transpose of a 16 by 16 bit matrix with a row in each lane. Each of the four steps swaps the
// two off-diagonal quarters of every square on a grid: squares of side 2, then 4, 8 and 16.
inline Shorts transposed(Shorts tile) {
    Octets bits = Octets(tile); // Row r, column c is bit 16 r + c.
    Octets differing = (bits ^ bits >> 15) & 0x0000aaaa0000aaaa;
    bits ^= differing | differing << 15;
    differing = (bits ^ bits >> 30) & 0x00000000cccccccc;
    bits ^= differing | differing << 30;
    // From here on, the quarters lie in different words.
    constexpr std::uint64_t nibbles = 0x0f0f0f0f0f0f0f0f, bytes = 0x00ff00ff00ff00ff;
    differing = (bits >> 4 ^ Octets{bits[1], bits[0], bits[3], bits[2]}) & nibbles;
    bits ^= Octets{differing[0], differing[0], differing[2], differing[2]} << Octets{4, 0, 4, 0};
    differing = (bits >> 8 ^ Octets{bits[2], bits[3], bits[0], bits[1]}) & bytes;
    bits ^= Octets{differing[0], differing[1], differing[0], differing[1]} << Octets{8, 8, 0, 0};
    return Shorts(bits);
}

} // namespace mlclique
