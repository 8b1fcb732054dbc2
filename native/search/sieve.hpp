// A brief search that ignores the labels, to spare loading them where no clique is large enough.
#pragma once

#include "core/subgraph.hpp"
#include "kernels/clique/kernel.hpp"
#include "search/thread_path.hpp"

namespace mlclique {

// Where the best clique is about as large as any in the graph, most subproblems have no clique of
// its size at any price, and the clique kernel shows that in less time than their labels take to
// load. Where such cliques abound, it finds one at once. So the sieve costs little either way.
class Sieve {
public:
    Sieve(SearchPath &outer, Subgraph const &subgraph)
        : outer(outer), subgraph(subgraph), path(outer.graph, goal, slice), cliques(path) {}

    // True if the candidates hold no clique that would complete the path's. False if they do, or if
    // the sieve has given up.
    bool refutes(VertexSet const &candidates) {
        Work const count = candidates.count(), before = path.workDone();
        auto const nodesBefore = path.nodesVisited();
        slice.workLeft = workPerCell * count * count;
        // A clique is free on this path, so the first find leaves no budget and ends the search.
        goal.aimAtCost({outer.need(), 0});
        path.moveTo({});
        cliques.solve(RowSource(subgraph.vertices, subgraph.rows, candidates));
        outer.charge(path.workDone() - before);
        outer.countNodes(path.nodesVisited() - nodesBefore);
        return path.takePostponed().empty() && goal.budget() == 0;
    }

private:
    // It gives up after a few times the work of loading the labels.
    static constexpr Work workPerCell = 40;

    SearchPath &outer;
    Subgraph const &subgraph;
    Goal goal{0, 0, true};
    Slice slice;
    ThreadPath path;
    CliqueKernel cliques;
};

} // namespace mlclique
