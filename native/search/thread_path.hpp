// A path as its owner sees it, who moves it from one subproblem to the next.
#pragma once

#include "core/merged_path.hpp"

#include <utility>

namespace mlclique {

class ThreadPath : public MergedPath {
public:
    ThreadPath(Graph const &graph, Goal &goal, Slice &slice) : MergedPath(graph, goal, slice) {}

    // Takes the decisions that lead to the subproblem, in place of the present ones.
    void moveTo(Subproblem const &subproblem) {
        pausing = false;
        clique = subproblem.clique;
        undoTo(0);
        for (Label label : subproblem.bought)
            buy(label);
        for (Label label : subproblem.forbidden)
            forbid(label);
        takeTargets(subproblem.aim);
    }

    // What has been postponed since the last call, the deepest part first.
    std::vector<Subproblem> takePostponed() { return std::exchange(postponed, {}); }

    std::int64_t nodesVisited() const { return nodes; }

    // By how much its work for the cheaper clique alone is over twice all its other work.
    Work costExcess() const { return workForCost - 2 * (workDone() - workForCost); }
};

} // namespace mlclique
