// Renumbers the vertices and labels of a vertex kernel's subproblem, to load a narrower kernel.
#pragma once

#include "core/induce.hpp"
#include "kernels/vertex/table.hpp"

namespace mlclique {

// A subproblem of a wider kernel, as a source for a narrower one.
template <int Wide>
struct WiderKernel {
    using WideSet = typename VertexLevel<Wide>::Set;

    VertexTable<Wide> const &table;
    VertexLevel<Wide> const &level;
    WideSet const *rows;
    int colours, leftovers; // Of the subproblem's colouring in the present order.

    template <int Blocks>
    bool load(WideSet const &candidates, VertexTable<Blocks> &narrow,
              VertexLevel<Blocks> &root) const {
        int const count = candidates.count();
        narrow.usable = {};
        for (int vertex = 0; vertex < count; ++vertex)
            narrow.usable.add(vertex);
        int order[VertexTable<Blocks>::capacity];
        loadRows(candidates, narrow.usable, order, root);
        Bytes<Blocks> from{}; // By new number: the old.
        for (int vertex = 0; vertex < count; ++vertex) {
            from[vertex] = order[vertex];
            narrow.vertices[vertex] = table.vertices[order[vertex]];
        }
        Bytes<8> const flipped = loadNeeds(from, narrow, root);

        narrow.layers = table.layers;
        for (int layer = 0; layer < table.layers; ++layer)
            for (int vertex = 0; vertex < count; ++vertex)
                for (int block = 0; block < Blocks; ++block) {
                    Lanes const labels = table.layered[layer][order[vertex]].at(from.blocks[block]);
                    narrow.layered[layer][vertex].blocks[block] =
                        ~lookUp(flipped.blocks, 8 * table.planes, labels);
                }
        return true;
    }

private:
    // Orders the candidates by degree, unless that colours far worse than the present order. It
    // does where the degrees are much alike, and the present order follows the graph's structure.
    // The narrowest kernel's trees are too small to pay for the comparison.
    template <int Blocks>
    void loadRows(WideSet const &candidates, typename VertexLevel<Blocks>::Set const &all,
                  int *order, VertexLevel<Blocks> &root) const {
        int const count = sortByDegree<VertexTable<Blocks>::capacity>(candidates, rows, order);
        induce(rows, order, count, root.rows);
        if (Blocks == 1 || 10 * uncoloured(all, root.rows, colours).count() <= 13 * leftovers)
            return;
        std::sort(order, order + count);
        induce(rows, order, count, root.rows);
    }

    // Numbers the unbought labels anew, which leaves fewer planes, and copies the needs. Returns by
    // old label the complement of the new. So a look-up that finds 0 comes to `noLabel`.
    template <int Blocks>
    Bytes<8> loadNeeds(Bytes<Blocks> const &from, VertexTable<Blocks> &narrow,
                       VertexLevel<Blocks> &root) const {
        Bytes<8> flipped{};
        int labelCount = 0;
        for (int plane = 0; plane < table.planes; ++plane) {
            auto const &[unbought, wideNeeds] = level.planes[plane];
            Bytes<Blocks> needs;
            for (int block = 0; block < Blocks; ++block)
                needs.blocks[block] = wideNeeds.at(from.blocks[block]);
            for (unsigned bits = unbought[0]; bits; bits &= bits - 1, ++labelCount) {
                auto &target = root.planes[labelCount / 8];
                if (labelCount % 8 == 0)
                    target.clear();
                Lanes const old = repeat(bits & -bits), now = repeat(1 << labelCount % 8);
                target.unbought |= now;
                for (int block = 0; block < Blocks; ++block)
                    target.needs.blocks[block] |= equal(needs.blocks[block] & old, old) & now;
                int const oldLabel = 8 * plane + std::countr_zero(bits);
                flipped[oldLabel] = ~labelCount;
                narrow.prices[labelCount] = table.prices[oldLabel];
            }
        }
        narrow.planes = (labelCount + 7) / 8;
        return flipped;
    }
};

} // namespace mlclique
