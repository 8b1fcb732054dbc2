// The data of a kernel: a byte per vertex, so that one instruction serves 32 of them.
#pragma once

#include "bits.hpp"
#include "graph.hpp"
#include "lanes.hpp"

#include <algorithm>

namespace mlclique {

// A set of labels is cut into planes of eight.
inline constexpr int maxPlanes = 31;
inline constexpr int maxLabels = 8 * maxPlanes;

template <int Blocks>
struct Bytes {
    using Set = FixedSet<laneCount * Blocks>;

    Lanes blocks[Blocks];

    std::uint8_t &operator[](int vertex) { return reinterpret_cast<std::uint8_t *>(blocks)[vertex]; }
    std::uint8_t operator[](int vertex) const {
        return reinterpret_cast<std::uint8_t const *>(blocks)[vertex];
    }

    Set topBitSet() const {
        Set set{};
        for (int block = 0; block < Blocks; ++block)
            set.words[block / 2] |= Word{topBits(blocks[block])} << block % 2 * laneCount;
        return set;
    }

    Set atMost(int limit) const {
        Bytes flags;
        for (int block = 0; block < Blocks; ++block)
            flags.blocks[block] = mlclique::atMost(blocks[block], repeat(std::min(limit, 255)));
        return flags.topBitSet();
    }

    static Lanes mask(Set const &set, int block) {
        return spread(set.words[block / 2] >> block % 2 * laneCount);
    }
};

// What stays the same throughout one run of a kernel.
template <int Blocks>
struct Table {
    static constexpr int capacity = laneCount * Blocks;

    int planes;
    Vertex vertices[capacity];
    Bytes<Blocks> plane[capacity]; // By pair: the plane of its label.
    Bytes<Blocks> bit[capacity];   // By pair: its label's bit in that plane, or 0 if it is free.

    // The labels in one plane of the pairs between a vertex and a block.
    Lanes labels(int vertex, int block, Lanes wantedPlane) const {
        return equal(plane[vertex].blocks[block], wantedPlane) & bit[vertex].blocks[block];
    }
};

// What one node of the search knows about its candidates.
template <int Blocks>
struct Level {
    using Set = FixedSet<laneCount * Blocks>;

    struct Plane {
        Lanes unbought;      // The same in every lane.
        Bytes<Blocks> needs; // The unbought labels of a candidate's pairs with the clique.
    };

    Bytes<Blocks> price;  // How many labels it needs.
    Bytes<Blocks> share;  // What it owes for them, if each is split among those that need it.
    Bytes<Blocks> degree; // How many candidates it can be with.
    Set rows[laneCount * Blocks];
    Plane planes[maxPlanes];
};

} // namespace mlclique
