// The exact search as a whole: a pool of subproblems that threads work off, a slice at a time.
#pragma once

#include "search/general_search.hpp"

#include <condition_variable>
#include <exception>
#include <memory>

namespace mlclique {

class Search {
public:
    // Looks for `size` vertices within `budget`; see `Goal`. Every linked vertex of the graph must
    // be linked to all of `required`. A `branching` other than automatic holds wherever it can.
    Search(Graph const &graph, std::vector<Vertex> required, int size, Price budget,
           bool minimiseCost, Branching branching);

    // Goes on for about `work`. Says whether the whole tree is searched, so that nothing meets the
    // goal as it now stands.
    bool run(Work work, int threads);

    // Makes a search for a larger clique look for a cheaper one too, where that suits the graph,
    // and says whether it does. The best clique has this cost, and is one vertex short of the goal.
    // It must come before the first run. The runs still end as soon as the size is proven.
    bool merge(Price cost);

    // Turns a merged search into one for the cheaper clique alone, in what is left of the tree.
    void turnToCost();

    // Whether the label kernel is to take the whole graph, as the goal now stands.
    bool favoursLabels();

    std::int64_t nodesVisited() const;

    Goal goal;
    Graph const &graph;

private:
    void startAtRoot();
    Subproblem wholeGraph() const;
    void serve(GeneralSearch &worker);
    bool take(Subproblem &subproblem);
    void putBack(std::vector<Subproblem> rest);
    bool hasRoot() const;
    Vertex takeRoot();
    int leastSize() const;

    std::vector<Vertex> required;
    std::vector<bool> isRequired;
    Branching branching;
    std::vector<std::unique_ptr<GeneralSearch>> workers; // One for each thread.
    Slice slice;
    Aim rootAim = Aim::goal;

    std::mutex mutex; // Guards all below.
    std::condition_variable changed;
    std::vector<Subproblem> pool;     // A stack, so that the threads go depth first.
    std::vector<Subproblem> forLater; // Those that wait for the proof of the size.
    Work costExcess = 0;              // The sum of all threads' `costExcess`.
    // A large graph starts as one subproblem for each vertex, its root. They are made as they are
    // needed: these vertices, a part of the degeneracy order, have none yet.
    std::span<Vertex const> roots;
    int busy = 0;
    std::exception_ptr failure;
};

} // namespace mlclique
