// The leaf kernel: the search among the vertices, once every label is decided.
#pragma once

#include "plan/choice.hpp"
#include "plan/lanes.hpp"

#include <deque>

namespace mlclique::plan {

// Vertices with a link and a price for each pair that the bought labels serve.
template <class Set>
struct Links {
    std::vector<Vertex> vertices; // By their numbers here, which go by falling weight.
    std::vector<Set> rows;
    PriceMatrix prices;
};

// It is given candidates that are linked to all the path's members, with what each would add to
// the members' links. It offers every plan among them that is within the path's limits, which each
// find tightens. When the path pauses, it postpones what is left and returns.
class LeafKernel {
public:
    explicit LeafKernel(Path &path) : path(path), terms(path.terms), choice(path) {}

    // `joining` is by vertex of `links`, and `total` is the price of the members' own links.
    void solve(Links<VertexSet> const &links, VertexSet const &open, Ints const *joining,
               Price total, Scale const &scale);

private:
    // What one level of the recursion keeps for the level below it.
    struct Level {
        std::vector<Ints> joining;
        std::vector<int> branches;
        std::tuple<Links<FixedSet<64>>, Links<FixedSet<256>>, Links<VertexSet>> renumbered;
    };

    template <class Narrow, class Set>
    void renumberAs(Links<Set> const &links, Set const &open, Ints const *joining, Price total);
    template <class Set>
    void renumber(Links<Set> const &links, Set const &open, Ints const *joining, Price total);
    template <class Set>
    void expand(Links<Set> const &links, Set open, Ints const *joining, Price total);
    template <class Set>
    void branch(Links<Set> const &links, Set &open, int vertex, Ints const *joining, Price total);
    template <class Set>
    bool narrow(Links<Set> const &links, Set &open, Ints const *joining, Price total);
    template <class Set>
    void score(Links<Set> const &links, Set const &open, Ints const *joining);
    template <class Set>
    Set beyondSplitWeights(Links<Set> const &links, Set const &open);
    template <class Set>
    int chooseVertex(Links<Set> const &links, Set const &open) const;
    template <class Set>
    void postpone(Links<Set> const &links, Set const &open);
    Level &level();

    Path &path;
    Terms const &terms;
    Scale const *scale = nullptr;
    Choice choice;
    Selector selector;
    std::deque<Level> levels;
    std::size_t depth = 0;
    std::vector<Price> scores;     // By vertex.
    std::vector<Weight> residuals; // By vertex.
    std::vector<int> kept, numberOf, inClass;
};

} // namespace mlclique::plan
