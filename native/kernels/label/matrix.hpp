// The data of the label kernel: an adjacency matrix for each label, in tiles of 16 by 16 bits.
// native/README.md has a worked example.
#pragma once

#include "core/bits.hpp"
#include "core/graph.hpp"
#include "core/short_lanes.hpp"

#include <cstring>
#include <limits>
#include <memory>

namespace mlclique {

inline constexpr int maxLabelKernelVertices = 1024;
inline constexpr int maxBlocks = maxLabelKernelVertices / shortCount;

using WideSet = FixedSet<maxLabelKernelVertices>;
using Tiles = std::vector<Shorts>;

// A block is 16 consecutive vertices.
inline int blocksFor(int vertices) {
    return (vertices + shortCount - 1) / shortCount;
}

// The part of a set that lies in one block.
inline std::uint16_t blockOf(WideSet const &set, int block) {
    return set.words[block / 4] >> block % 4 * shortCount;
}

// Block b is bytes 2b and 2b + 1 of the set, since a word's lowest byte comes first.
template <class Set>
void setBlock(Set &set, int block, std::uint16_t bits) {
    static_assert(std::endian::native == std::endian::little);
    std::memcpy(reinterpret_cast<char *>(set.words.data()) + 2 * block, &bits, 2);
}

// What stays the same from one numbering of the vertices and labels to the next.
// Postponed subproblems share it, across threads too, so it never changes once it is filled.
struct LabelMatrices : std::enable_shared_from_this<LabelMatrices> {
    std::vector<Vertex> vertices; // By their numbers here.
    std::vector<Label> labels;
    std::vector<Price> prices;
    int blocks = 0;
    int unit = 1; // What one neighbour counts for in degrees and gains.
    // One matrix after another. Tile `row * blocks + column` of a matrix has a lane for each vertex
    // of block `row`, with a bit for each of its neighbours in block `column`.
    Tiles tiles;

    int area() const { return blocks * blocks; }
    Shorts *of(int label) { return tiles.data() + std::size_t(label) * area(); }
    Shorts const *of(int label) const { return tiles.data() + std::size_t(label) * area(); }

    // Sets the sizes that follow from `vertices`.
    void fitVertices() {
        blocks = blocksFor(vertices.size());
        // Counting in fractions of a neighbour keeps rounding from weakening the reach bound. That
        // bound needs three times any degree to fit in a lane.
        unit = std::min(64, maxShort / (3 * shortCount * std::max(blocks, 1)));
    }
};

// What the kernel knows about one subproblem.
struct LabelLevel {
    WideSet alive;         // The members and the candidates.
    WideSet members;       // The vertices of the path's clique.
    std::vector<int> open; // The labels that may still be bought, the rarest first.
    Price cheapestForbidden = std::numeric_limits<Price>::max();
    Tiles paid;   // The pairs that the bought labels serve.
    Tiles unpaid; // The other pairs, but for some that are known to be beyond the open labels.
    // Where pairs demand several labels: matrix i has the unpaid pairs that lack more than i + 1.
    Tiles lacking;

    // Both of these have a lane for each vertex, and count only neighbours that are alive.
    Tiles degrees; // By block: the paid neighbours.
    Tiles gains;   // By label, then by block: the unpaid neighbours that count for the label.
};

// Counts one more label, with these pairs, in one tile of the `lacking` matrices, which lie
// `stride` apart. Returns those of its pairs that lacked no other. Each of the rest moves down a
// matrix.
inline Shorts countDown(Shorts *lacking, int planes, int stride, Shorts pairs) {
    if (planes == 0)
        return pairs;
    Shorts const completed = pairs & ~lacking[0];
    for (int plane = 0; plane < planes; ++plane) {
        Shorts const above = plane + 1 < planes ? lacking[(plane + 1) * stride] : Shorts{};
        lacking[plane * stride] &= ~pairs | above;
    }
    return completed;
}

// A subproblem that the kernel has postponed. Its degrees and gains are left to be counted again.
struct LabelSnapshot {
    std::shared_ptr<LabelMatrices const> matrices;
    LabelLevel level;

    std::vector<Vertex> candidates() const {
        std::vector<Vertex> found;
        (level.alive - level.members).each([&](int at) {
            found.push_back(matrices->vertices[at]);
        });
        return found;
    }
};

// A matrix as a source for the clique kernel.
struct TileSource {
    std::vector<Vertex> const &vertices;
    Shorts const *tiles;
    WideSet candidates;
    bool laterOnly = false; // Leaves out the tiles below the diagonal.

    template <class Set>
    void copyTo(Set *rows, Set &open) const {
        int const blocks = blocksFor(vertices.size());
        std::copy_n(candidates.words.begin(), open.words.size(), open.words.begin());
        std::fill_n(rows, blocks * shortCount, Set{});
        for (int row = 0; row < blocks; ++row)
            for (int column = laterOnly ? row : 0; column < blocks; ++column)
                for (int lane = 0; lane < shortCount; ++lane)
                    setBlock(rows[row * shortCount + lane], column,
                             tiles[row * blocks + column][lane]);
    }
};

} // namespace mlclique
