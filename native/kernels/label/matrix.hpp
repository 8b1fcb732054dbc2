// The data of the label kernel: an adjacency matrix for each label, in tiles of 16 by 16 bits.
//
// A tile is one vector of sixteen 16-bit lanes. A lane belongs to a vertex, and its bits are 16 of
// that vertex's neighbours. So one instruction serves 16 vertices, and counts never have to be
// summed across lanes.
//
// Take four vertices, which fit in one tile. Label a is bought, and links 0-1 and 1-2. Label b
// links 0-1, 0-2 and 2-3, and c links 0-3. A lane's bits are written with vertex 0 on the left.
//
//                                            lane 0  lane 1  lane 2  lane 3
//   `paid`                                     0100    1010    0100    0000
//   `unpaid`                                   0011    0000    1001    1010
//   The matrix of b                            0110    1000    1001    0010
//   `degrees`: the bits of `paid`                 1       2       1       0
//   `gains` of b: the bits of `unpaid` & b        1       0       2       1
//   `gains` of c                                  1       0       0       1
//
// For a clique of three with one more label, each vertex needs two neighbours. Vertex 3 reaches
// only 0 + 1, and drops out. Subtracting its column leaves c no gains. Buying b moves `unpaid` & b
// into `paid`, where the clique kernel finds 0, 1 and 2.
#pragma once

#include "core/memory.hpp"
#include "core/short_lanes.hpp"
#include "kernels/clique/kernel.hpp"

#include <cstring>
#include <functional>
#include <limits>
#include <memory>

namespace mlclique {

// The reach bound needs three times any degree to fit in a lane, which allows 10,912 vertices.
inline constexpr int maxLabelKernelVertices = maxShort / 3 / shortCount * shortCount;

// More labels than this serve nearly all pairs between them, so colouring those prunes nothing.
// With fewer, that bound spares more leaves than a scan of the last label would save time.
inline constexpr std::size_t manyLabels = 64;
// Where labels are many, each run of this many is a bundle, with one more matrix for their union.
inline constexpr int bundleSize = 4;

using Tiles = std::vector<Shorts>;

// A block is 16 consecutive vertices.
inline int blocksFor(int vertices) {
    return (vertices + shortCount - 1) / shortCount;
}

// The part of a set that lies in one block.
inline std::uint16_t blockOf(VertexSet const &set, int block) {
    return set.words[block / 4] >> block % 4 * shortCount;
}

// Block b is bytes 2b and 2b + 1 of the set, since a word's lowest byte comes first.
inline void setBlock(std::span<Word> set, int block, std::uint16_t bits) {
    static_assert(std::endian::native == std::endian::little);
    std::memcpy(reinterpret_cast<char *>(set.data()) + 2 * block, &bits, 2);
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
    MemoryBudget::Lease lease;

    int area() const { return blocks * blocks; }
    // It is odd, so that the same tile of many matrices does not crowd into one set of the cache.
    std::size_t stride() const { return area() | 1; }
    Shorts *of(int label) { return tiles.data() + label * stride(); }
    Shorts const *of(int label) const { return tiles.data() + label * stride(); }

    std::size_t bundleCount() const {
        return labels.size() > manyLabels ? (labels.size() + bundleSize - 1) / bundleSize : 0;
    }
    std::size_t tileCount() const { return (labels.size() + bundleCount()) * stride(); }
    // The union of the bundle that this label is in.
    Shorts const *bundleOf(int label) const { return of(labels.size() + label / bundleSize); }

    // Makes an empty matrix for each label and bundle.
    void clearTiles() {
        reserveInHugePages(tiles, tileCount());
        tiles.resize(tileCount());
    }

    // Adds a label's finished matrix to its bundle's.
    void addToBundle(int label) {
        if (bundleCount() == 0)
            return;
        Shorts *const bundle = of(labels.size() + label / bundleSize);
        std::transform(of(label), of(label) + area(), bundle, bundle, std::bit_or());
    }

    // Sets the sizes that follow from `vertices`.
    void fitVertices() {
        blocks = blocksFor(vertices.size());
        // Counting in fractions of a neighbour keeps rounding from weakening the reach bound.
        unit = std::min(64, maxShort / (3 * shortCount * std::max(blocks, 1)));
    }
};

// What the kernel knows about one subproblem.
struct LabelLevel {
    VertexSet alive;       // The members and the candidates.
    VertexSet members;     // The vertices of the path's clique.
    std::vector<int> open; // The labels that may still be bought, the rarest first.
    Price cheapestForbidden = std::numeric_limits<Price>::max();
    Tiles paid;   // The pairs that the bought labels serve.
    Tiles unpaid; // The other pairs, but for some that are known to be beyond the open labels.
    // Where pairs demand several labels: matrix i has the unpaid pairs that lack more than i + 1.
    Tiles lacking;

    // Both of these have a lane for each vertex, and count only neighbours that are alive.
    Tiles degrees; // By block: the paid neighbours.
    Tiles gains;   // By label, then by block: the unpaid neighbours that count for the label.
    bool isCounted = false; // Whether those two are up to date.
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

// A subproblem that the kernel has postponed.
struct LabelSnapshot {
    std::shared_ptr<LabelMatrices const> matrices;
    LabelLevel level;
};

// A matrix as a source for the clique kernel. It need be right only among the candidates.
class TileSource final : public CliqueSource {
public:
    TileSource(LabelMatrices const &matrices, Tiles const &tiles, VertexSet const &candidates)
        : CliqueSource(matrices.vertices, candidates), tiles(tiles.data()),
          blocks(matrices.blocks) {}

    // Sixteen tiles side by side, with their lanes transposed, are four words of sixteen rows.
    void copyRows(Word *matrix, std::size_t words) const override {
        int const end = candidates.any() ? candidates.last() / shortCount + 1 : 0;
        for (int row = 0; row < end; ++row) {
            for (int first = 0; first < end && blockOf(candidates, row) != 0; first += shortCount) {
                Shorts square[shortCount];
                for (int column = 0; column < shortCount; ++column)
                    square[column] = tiles[row * blocks + std::min(first + column, end - 1)];
                transposeLanes(square);
                Word *to = matrix + row * shortCount * words + first / 4;
                std::size_t const room = words - first / 4;
                for (Shorts const &part : square) {
                    if (room >= 4) // A constant size makes this one instruction.
                        std::memcpy(to, &part, sizeof part);
                    else
                        std::memcpy(to, &part, room * sizeof(Word));
                    to += words;
                }
            }
        }
    }

private:
    Shorts const *tiles;
    int blocks;
};

} // namespace mlclique
