// A long tabu search for the largest clique that one set of labels pays for.
#pragma once

#include "heuristics/clique_tabu.hpp"

namespace mlclique {

// The other heuristics spend little on each set of labels, and a clique of hundreds needs more.
// This one keeps the labels, and only the vertices with enough paid pairs for a larger clique.
class LeafTabu {
public:
    // Every linked vertex of the graph must be linked to all of `required`. The labels must pay for
    // the pairs of the required vertices. It starts from as much of `start` as is a clique.
    LeafTabu(Graph const &graph, std::vector<Vertex> const &required, Solution const &start);

    void run(Work work);

    Solution best;

private:
    void keepIfBest();

    Random random;
    CliqueTabu tabu{random};
    std::vector<Vertex> required;
    std::vector<Vertex> vertices; // The others, by their numbers here.
    BitMatrix paid;
};

} // namespace mlclique
