// The cover bound: what the labels cost that the members' unpaid pairs still need.
#pragma once

#include "plan/view.hpp"

namespace mlclique::plan {

// Each unpaid pair in turn reserves the least that is left of any of its labels' costs, and takes
// that off them all. No label is charged beyond its cost, so the reserves add up to a lower bound.
class CoverBound {
public:
    CoverBound(Path &path, ViewMaker const &views)
        : path(path), views(views), left(path.terms.graph.prices) {}

    // Drops the candidates whose pairs with the members would pass the slack too. False if the
    // members' own pairs do.
    bool narrow(View const &view, VertexSet &open, Price slack);

    std::vector<Label> unavoidable; // A pair of members needs each of them.
    Label bestOption = -1;          // For the members' pair with the fewest, if any is unpaid.

private:
    struct Unpaid {
        int first, last; // Its options.
        int missing;
    };

    bool gather(View const &view, int one, int other);
    Price reserve(std::span<Unpaid const> pairs);
    void release(std::size_t count);
    void chooseOption();

    Path &path;
    ViewMaker const &views;
    std::vector<Unpaid> unpaid;
    std::vector<Label> options;
    std::vector<Price> left; // By label: its cost, less what is reserved.
    std::vector<std::pair<Label, Price>> reserved;
};

} // namespace mlclique::plan
