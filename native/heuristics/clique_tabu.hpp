// Tabu search for a large clique in a plain graph: the pairs that one set of labels pays for.
#pragma once

#include "core/graph.hpp"
#include "heuristics/bit_matrix.hpp"
#include "heuristics/random.hpp"

namespace mlclique {

// A move adds a vertex that is linked to all members, or else swaps one in for the one member that
// it misses. Now and then a vertex replaces two, so that the search leaves its plateau. With
// weights, a move mostly takes the vertex that gains most over the members that it replaces.
class CliqueTabu {
public:
    explicit CliqueTabu(Random &random) : random(random) {}

    // Starts on a graph, among the `allowed` vertices, from as much of `start` as is a clique. The
    // sets must be as wide as the graph's rows. Returns the work.
    Work begin(BitMatrix &graph, VertexSet const &allowed, VertexSet const &start);

    // Makes that many moves, and returns their work.
    Work run(int moves);

    Weight weightOf(int vertex) const { return weights.empty() ? 1 : weights[vertex]; }

    std::vector<Weight> weights; // By vertex. If there are none, each weighs 1.
    VertexSet best;              // The heaviest clique since `begin`.
    Weight bestWeight = 0;

private:
    void move();
    int choose();
    int mostGaining();
    int anyMissing(int count);
    void add(int vertex);
    void drop(int vertex);
    template <bool Up>
    void countMisses(int vertex);
    Work workPerMove() const { return 50 + (2 + planes / 2) * members.words.size(); }

    Random &random;
    BitMatrix *rows = nullptr;
    VertexSet candidates, members, free; // A free vertex is a candidate, no member and not tabu.
    int size = 0;
    Weight weight = 0;
    Work weighing = 0; // The work of `mostGaining` in this run.
    // For every vertex, how many members it is not linked to, as a binary number: row i holds the
    // vertices whose count has bit i. So one operation on sets counts for all vertices.
    BitMatrix missing;
    int planes = 0;
    VertexSet close; // The free vertices that miss fewer than four.
    VertexSet pool;
    std::array<std::vector<int>, 16> freedAt; // By move, modulo 16: those that stop being tabu.
    unsigned moveCount = 0;
};

} // namespace mlclique
