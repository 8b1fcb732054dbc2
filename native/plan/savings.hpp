// The savings bound: the least that each vertex adds to the bill while labels are still open.
#pragma once

#include "plan/view.hpp"

namespace mlclique::plan {

// A vertex's score is its part of twice the links and twice the further fees. It starts from the
// vertex's links on the bought labels, and takes off what each open label would save beyond the
// vertex's share of its fee. Labels together save no more than the sum of what each saves alone.
//
// A vertex is free to choose its neighbours, which a threshold stands for: it pays the threshold
// for each that it needs, less what every cheaper link falls short of it. Any threshold gives a
// true bound, so eight are tried at once, one in each lane.
class SavingsBound {
public:
    // Works out what each label would save. `cheapest` has each pair's lowest price on any label,
    // and `thresholds` the price of each candidate's last link there. `fewest` candidates must
    // join.
    void tabulate(Path &path, View const &view, VertexSet const &open, int fewest,
                  PriceMatrix const &cheapest, std::span<std::int32_t const> thresholds,
                  Scale const &scale);
    // Sets each vertex's score, where at most `count` more labels are bought.
    void combine(Path &path, View const &view, VertexSet const &open, int count, Price *scores);
    // The scores once the label at this place in the view is bought. Its fee is still in them.
    void scoresWith(int place, View const &view, VertexSet const &open, Price *scores) const;

    // What each label, by its place in the view, saves these vertices on the links that they would
    // otherwise take.
    void reliance(View const &view, VertexSet const &vertices, std::vector<double> &byPlace) const;

    int fewest = -1; // As it was for the table.

private:
    struct Share {
        std::int32_t ofMember, ofCandidate;
    };

    void setThresholds(View const &view, VertexSet const &open, PriceMatrix const &cheapest,
                       std::span<std::int32_t const> lowest);
    Ints netSaving(int place, View const &view, int vertex) const {
        auto const [ofMember, ofCandidate] = shares[place];
        return savings[std::size_t(place) * view.size() + vertex] -
               (view.members.has(vertex) ? ofMember : ofCandidate);
    }

    Ints surcharges{}; // How far each lane's thresholds lie above the lowest prices.
    Selector selector;
    std::vector<Ints> thresholds, base, bound, lastTaken; // By vertex.
    std::vector<Ints> savings;                            // For each label of the view, by vertex.
    std::vector<Share> shares;                            // By label of the view.
    std::vector<Ints const *> rows;
    std::vector<int> places;
};

} // namespace mlclique::plan
