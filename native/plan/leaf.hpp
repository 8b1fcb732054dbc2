// The leaf kernel: the search among the vertices, once every label is decided.
#pragma once

#include "plan/choice.hpp"
#include "plan/regions.hpp"
#include "plan/split_weights.hpp"

#include <deque>

namespace mlclique::plan {

// Vertices with a link and a price for each pair that the bought labels serve.
template <class Set>
struct Links {
    std::vector<Vertex> vertices; // By their numbers here, which go by falling weight.
    std::vector<Set> rows;
    PriceMatrix prices;
};

// Gives an empty row the neighbours that `old` has among `kept`, under their new numbers. `all` has
// those of all that are kept. It visits the neighbours or the others, whichever are fewer.
template <class Old, class New>
void renumberRow(Old const &old, Old const &kept, New const &all, int const *numberOf, New &row) {
    if (2 * old.countIn(kept) < all.count())
        return old.eachIn(kept, [&](int other) { row.add(numberOf[other]); });
    row = all;
    for (std::size_t index = 0; index < old.words.size(); ++index)
        for (Word word = kept.words[index] & ~old.words[index]; word; word &= word - 1)
            row.remove(numberOf[64 * index + std::countr_zero(word)]);
}

// It is given candidates that are linked to all the path's members, with what each would add to
// the members' links. It offers every plan among them that is within the path's limits, which each
// find tightens. When the path pauses, it postpones what is left and returns.
class LeafKernel {
public:
    explicit LeafKernel(Path &path) : path(path), terms(path.terms), choice(path), split(path) {}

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
    bool takeSure(Links<Set> const &links, Set open, Ints const *joining, Price total);
    template <class Set>
    void join(Links<Set> const &links, int vertex, Ints const *&joining, Price &total);
    template <class Set>
    void descend(Links<Set> const &links, Set const &open, Ints const *joining, Price total);
    bool weightDecides() const;
    template <class Set>
    bool narrow(Links<Set> const &links, Set &open, Ints const *joining, Price total);
    template <class Set>
    void score(Links<Set> const &links, Set const &open, Ints const *joining);
    template <class Set>
    Set beyondSplitWeights(Links<Set> const &links, Set const &open, bool isDeep);
    template <class Set>
    int mostContested(Links<Set> const &links, Set const &among, Set const &open);
    template <class Set>
    int chooseVertex(Links<Set> const &links, Set const &open) const;
    template <class Set>
    void postpone(Links<Set> const &links, Set const &open);
    Level &level();

    Path &path;
    Terms const &terms;
    Scale const *scale = nullptr;
    Choice choice;
    SplitWeights split;
    Selector selector;
    RegionalLinks regions;
    std::deque<Level> levels;
    std::size_t depth = 0;
    std::vector<Price> scores; // By vertex.
    std::vector<int> kept, numberOf;
};

} // namespace mlclique::plan
