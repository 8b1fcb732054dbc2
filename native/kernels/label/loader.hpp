// Fills the label kernel's matrices: from a subgraph, or from its own when they are renumbered.
#pragma once

#include "core/path.hpp"
#include "core/subgraph.hpp"
#include "kernels/label/matrix.hpp"

namespace mlclique {

class LabelLoader {
public:
    LabelLoader(SearchPath &path, Subgraph const &subgraph);

    // Loads the subproblem that the path has reached, whose `members` and `candidates` are numbered
    // as in the subgraph. False if it would take too much memory.
    bool load(std::vector<int> const &members, VertexSet const &candidates, LabelMatrices &matrices,
              LabelLevel &level);

    // Copies a subproblem without the vertices and labels that have dropped out of it. False if
    // there is no memory for the copy.
    bool renumber(LabelMatrices const &from, LabelLevel const &old, LabelMatrices &matrices,
                  LabelLevel &level);

private:
    struct UnpaidPair {
        std::uint16_t one, other;
        Pair pair;
    };

    bool isOpen(Label label) const;
    std::vector<int> strongestFirst(std::vector<int> order, VertexSet const &candidates) const;
    void sortPairs(std::vector<int> const &order, LabelMatrices const &matrices, LabelLevel &level);
    void markLacking(LabelMatrices const &matrices, LabelLevel &level) const;
    bool hasOptions(std::span<Label const> labels, int wanted) const;
    bool leaseMemory(LabelMatrices &matrices, int planes) const;
    void permute(Shorts const *from, int fromBlocks, std::vector<int> const &order, Shorts *to);

    SearchPath &path;
    Graph const &graph;
    Subgraph const &subgraph;
    Price slack = 0;
    int lackingPlanes = 0; // One less than the most labels that a pair with a choice lacks.
    std::vector<UnpaidPair> unpaid;
    std::vector<int> uses;    // By label: its unpaid pairs. All 0 between loads.
    std::vector<int> numbers; // By label: its number in the matrices.
    Tiles halfPermuted, turned;
};

} // namespace mlclique
