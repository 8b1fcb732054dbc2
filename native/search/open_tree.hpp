// What is left of a search between two runs, and its form as a list of integers.
#pragma once

#include "core/path.hpp"

namespace mlclique {

// Raise this whenever a saved list would come to mean something else: when its layout changes, or
// the degeneracy order, or what a bound assumes of the parts of the tree that are done.
inline constexpr int searchVersion = 1;

struct OpenTree {
    Aim rootAim = Aim::goal;
    std::vector<Subproblem> pool;     // A stack, so that the threads go depth first.
    std::vector<Subproblem> forLater; // Those that wait for the proof of the size.
    // A large graph starts as one subproblem for each vertex, its root. They are made as they are
    // needed: these vertices, a part of the degeneracy order, have none yet.
    std::span<Vertex const> roots;
    Work costExcess = 0; // The sum of all threads' `costExcess`.
};

struct SavedSearch {
    Goal::State goal;
    OpenTree tree;
};

std::vector<std::int64_t> encode(Graph const &graph, Goal::State const &goal, OpenTree const &tree);

// Throws std::invalid_argument unless the numbers describe a tree that is safe to search, in which
// no subproblem has over `mostCandidates`. Whether it is all that was left can't be checked here.
SavedSearch decode(Graph const &graph, std::vector<Vertex> const &required,
                   std::size_t mostCandidates, std::span<std::int64_t const> numbers);

} // namespace mlclique
