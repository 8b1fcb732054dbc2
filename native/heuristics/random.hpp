// Random numbers that are the same in every run and with every compiler.
#pragma once

#include <cstdint>
#include <random>

namespace mlclique {

class Random {
public:
    Random() = default;
    explicit Random(unsigned seed) : generator(seed) {}

    // A number from 0 to limit - 1. The standard's distributions differ between libraries, so this
    // scales a 32-bit number instead.
    int below(std::size_t limit) { return std::uint64_t{generator()} * limit >> 32; }

private:
    std::mt19937 generator;
};

} // namespace mlclique
