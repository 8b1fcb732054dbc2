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
    // Works out what each label would save, where `fewest` candidates must join. `cheapest` has
    // each pair's lowest price on any label, and `lowest` the price of each candidate's last link
    // there.
    void tabulate(Path &path, View const &view, VertexSet const &open, int fewest,
                  PriceMatrix const &cheapest, std::span<std::int32_t const> lowest,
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
    void setThresholds(View const &view, VertexSet const &open,
                       std::span<std::int32_t const> lowest);
    void setRegionalThresholds(View const &view, VertexSet const &open,
                               PriceMatrix const &cheapest);
    void addMembersLinks(View const &view, VertexSet const &open, PriceMatrix const &cheapest);
    // That of a vertex, for its link to another.
    Ints thresholdOf(int vertex, int other) const {
        return thresholds[vertex * regions.count + regions.groupOf[other]];
    }
    Ints netSaving(int place, int vertex) const { return savings[place * base.size() + vertex]; }

    Ints surcharges{}; // How far each lane's thresholds lie above the lowest prices.
    Selector selector;
    RegionalLinks regions;
    std::vector<Ints> thresholds;             // By vertex, for each group of the regions.
    std::vector<Ints> base, bound, lastTaken; // By vertex.
    std::vector<Ints> savings;                // For each label of the view, by vertex.
    std::vector<Ints const *> rows;
    std::vector<int> places, roleOf;
};

} // namespace mlclique::plan
