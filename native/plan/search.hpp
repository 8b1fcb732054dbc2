// The plan search as a whole: a pool of subproblems that threads work off, a slice at a time.
#pragma once

#include "core/crew.hpp"
#include "plan/improver.hpp"
#include "search/open_tree.hpp"

namespace mlclique::plan {

class Search {
public:
    // See `Target`, which has no limits until it is given some.
    Search(Terms const &terms, Quantity goal, std::size_t wanted, bool wantsHeaviest,
           Branching forced);

    // Goes on for about `work`. Says whether the whole tree is searched, so that no plan is within
    // the limits as they now stand.
    bool run(Work work, int threads);

    // Whether the graph is small or dense enough to be one subproblem.
    bool isWhole() const;
    // Drops the whole tree, so that only what is added is searched.
    void clear() { tree.pool.clear(); }
    // Adds the plans that buy all of these labels. The graph must be whole.
    void add(std::vector<Label> labels);

    // The limits and what is left of the tree, between two runs.
    std::vector<std::int64_t> save() const;
    // Throws std::invalid_argument, with nothing changed, if the numbers are malformed.
    void restore(std::span<std::int64_t const> numbers);

    std::int64_t nodesVisited() const;
    // What the last run left of its work. On a large graph it can be far below zero.
    Work workLeft() const { return crew.slice.workLeft; }

    Terms const &terms;
    Target target;
    Improver improver;

private:
    struct alignas(64) Worker {
        Worker(Terms const &terms, Target &target, Slice &slice, Branching forced)
            : path(terms, target, slice), kernel(path, forced) {}

        Path path;
        MeshKernel kernel;
    };

    bool take(Subproblem &subproblem);

    Branching forced;
    std::vector<bool> isCandidate; // By vertex: it is linked to all required ones, and is none.
    std::vector<std::unique_ptr<Worker>> workers;
    Crew crew;
    OpenTree tree;
};

} // namespace mlclique::plan
