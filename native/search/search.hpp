// The exact search as a whole: a pool of subproblems that threads work off, a slice at a time.
#pragma once

#include "core/crew.hpp"
#include "search/general_search.hpp"
#include "search/open_tree.hpp"

#include <memory>

namespace mlclique {

class Search {
public:
    // Looks for `size` vertices within `budget`; see `Goal`. Every linked vertex of the graph must
    // be linked to all of `required`. A `branching` other than automatic holds wherever it can.
    // The matrices of the label kernel take at most `memory` bytes.
    Search(Graph const &graph, std::vector<Vertex> required, int size, Price budget,
           bool minimiseCost, Branching branching, std::int64_t memory);

    // Goes on for about `work`. Says whether the whole tree is searched, so that nothing meets the
    // goal as it now stands.
    bool run(Work work, int threads);

    // Makes a search for a larger clique look for a cheaper one too, where that suits the graph,
    // and says whether it does. The best clique has this cost, and is one vertex short of the goal.
    // It must come before the first run. The runs still end as soon as the size is proven.
    bool merge(Price cost);

    // Turns a merged search into one for the cheaper clique alone, in what is left of the tree.
    void turnToCost();

    // Makes a merged search leave all work for the cheaper clique until the size is proven.
    void putSizeFirst() { tree.costExcess = Work{1} << 60; }

    // Whether the label kernel is to take the whole graph, as the goal now stands.
    bool favoursLabels();

    bool isMerged() const { return tree.rootAim == Aim::both; }

    // The goal and all that is left of the tree, between two runs. The best clique is not in it.
    std::vector<std::int64_t> save() const { return encode(graph, goal.state(), tree); }

    // Takes the goal and the tree of a search with the same graph and required vertices. Throws
    // std::invalid_argument, with nothing changed, if the numbers are malformed.
    void restore(std::span<std::int64_t const> numbers);

    std::int64_t nodesVisited() const;

    Goal goal;
    Graph const &graph;

private:
    void startAtRoot();
    Subproblem wholeGraph() const;
    bool take(Subproblem &subproblem);
    void putBack(std::vector<Subproblem> rest);
    bool hasRoot() const;
    Vertex takeRoot();
    int leastSize() const;

    std::vector<Vertex> required;
    std::vector<bool> isRequired;
    Branching branching;
    Crew crew;
    std::vector<std::unique_ptr<GeneralSearch>> workers; // One for each thread.

    OpenTree tree;
};

} // namespace mlclique
