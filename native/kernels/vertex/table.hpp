// The data of the vertex kernel: a byte for each vertex, so that one instruction serves 32 of them.
//
// Take three candidates and labels a, b and c, which cost 1 each. Their pairs with the clique need
// a, b, and both. Pair 0-1 has label c, and pair 0-2 has b. Bits are written with a on the left.
//
//                                              lane 0  lane 1  lane 2
//   `needs`                                       100     010     110
//   `price`: the bits of `needs`                    1       1       2
//   `labelsAt(0)`                                         001     010
//   `needs` once 0 has joined and bought a                011     010
//   `price` then                                            2       1
//
// With a slack of 2 before, and so 1 after, candidate 1 drops out. Other prices are scaled to bytes
// and rounded down: see price_scale.hpp.
#pragma once

#include "core/bits.hpp"
#include "core/byte_lanes.hpp"
#include "core/graph.hpp"

#include <algorithm>

namespace mlclique {

// A set of labels is cut into planes of eight: label l is bit l % 8 of a byte in plane l / 8. The
// last plane that a byte could number is left out, so that `noLabel` is in none.
inline constexpr int maxPlanes = 31;
inline constexpr int maxLabels = 8 * maxPlanes;
inline constexpr std::uint8_t noLabel = 255;
// The most open labels that one pair may need.
inline constexpr int maxLayers = 8;

// A byte for each vertex, in blocks of 32.
template <int Blocks>
struct Bytes {
    using Set = FixedSet<laneCount * Blocks>;

    Lanes blocks[Blocks];

    std::uint8_t &operator[](int vertex) {
        return reinterpret_cast<std::uint8_t *>(blocks)[vertex];
    }
    std::uint8_t operator[](int vertex) const {
        return reinterpret_cast<std::uint8_t const *>(blocks)[vertex];
    }

    // The vertices whose byte has its top bit set.
    Set topBitSet() const {
        Set set{};
        for (int block = 0; block < Blocks; ++block)
            set.words[block / 2] |= Word{topBits(blocks[block])} << block % 2 * laneCount;
        return set;
    }

    // The vertices whose byte is at most the limit.
    Set atMost(int limit) const {
        Bytes flags;
        for (int block = 0; block < Blocks; ++block)
            flags.blocks[block] = mlclique::atMost(blocks[block], repeat(std::min(limit, 255)));
        return flags.topBitSet();
    }

    int sumOver(Set const &set) const {
        Octets sums{};
        for (int block = 0; block < Blocks; ++block)
            sums += sumsOfEight(blocks[block] & mask(set, block));
        return sums[0] + sums[1] + sums[2] + sums[3];
    }

    // The bytes of 32 chosen vertices.
    Lanes at(Lanes vertices) const { return lookUp(blocks, laneCount * Blocks, vertices); }

    // All ones in those lanes of a block whose vertices are in the set.
    static Lanes mask(Set const &set, int block) {
        return spread(set.words[block / 2] >> block % 2 * laneCount);
    }
};

// What stays the same from one numbering of the vertices and labels to the next. A source fills
// all but `pairLabels`, which `expandLayers` derives.
template <int Blocks>
struct VertexTable {
    static constexpr int capacity = laneCount * Blocks;

    int planes, layers;
    Vertex vertices[capacity]; // By their numbers here.
    FixedSet<capacity> usable;
    Price prices[maxLabels]; // By label: 0 from the last label to the end of its plane.
    // By layer and pair: the number of one of its labels, or `noLabel`. This form is the easy one
    // to renumber.
    Bytes<Blocks> layered[maxLayers][capacity];
    // By vertex and plane: the labels of its pair with each other vertex. This is the one to use.
    Bytes<Blocks> pairLabels[capacity * maxPlanes];

    Bytes<Blocks> const *labelsAt(int vertex) const { return pairLabels + vertex * planes; }

    void expandLayers(int count) {
        Lanes const bits = Lanes(Octets{} + bitPerByte);
        int const planeCount = planes;
        for (int layer = 0; layer < layers; ++layer)
            for (int vertex = 0; vertex < count; ++vertex)
                for (int block = 0; block < Blocks; ++block) {
                    Lanes const labels = layered[layer][vertex].blocks[block];
                    Lanes const bit = lookUp(&bits, 8, labels & 7);
                    Lanes planesToGo = labels >> 3;
                    for (int plane = 0; plane < planeCount; ++plane, planesToGo -= 1) {
                        Lanes &target = pairLabels[vertex * planeCount + plane].blocks[block];
                        Lanes const here = equal(planesToGo, Lanes{}) & bit;
                        target = layer == 0 ? here : target | here;
                    }
                }
    }
};

// What the kernel knows about the candidates of one subproblem.
template <int Blocks>
struct VertexLevel {
    using Set = FixedSet<laneCount * Blocks>;

    struct Plane {
        Lanes unbought;      // The labels that the clique does not use. The same in every lane.
        Bytes<Blocks> needs; // The unbought labels of a candidate's pairs with the clique.

        void clear() {
            unbought = Lanes{};
            needs = Bytes<Blocks>{};
        }
    };

    Bytes<Blocks> price;  // Of its needs, in the steps of `PriceScale`.
    Bytes<Blocks> degree; // How many candidates it can be with.
    Set rows[laneCount * Blocks];
    Plane planes[maxPlanes];
};

} // namespace mlclique
