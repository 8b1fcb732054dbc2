// The reach bound with weights: how much weight each vertex could be linked to.
#pragma once

#include "plan/view.hpp"

namespace mlclique::plan {

// A vertex reaches its own weight, that of its paid neighbours, and what the best use of the slack
// would add. That is a knapsack over the labels, which is bounded through a price on the slack: for
// any price, the gain is at most the slack's worth and what each label gains beyond its own.
class ReachBound {
public:
    // Works out what each label would add among the members and these candidates.
    void tabulate(Path &path, View const &view, VertexSet const &open, Choice &choice);
    // Bounds each vertex's reach, for labels of at most `slack` in cost and `count` in number.
    void combine(Path &path, View const &view, Price slack, int count);

    bool reaches(int vertex, Weight weight) const { return laneOf(reach, vertex) >= weight; }
    // The same, once the label at this place in the view is bought.
    bool reachesWith(int place, Price cost, int vertex, Weight weight) const {
        float const loss = laneOf(prices, vertex) * (isByCount ? 1 : cost) - gainOf(place, vertex);
        return laneOf(reach, vertex) - std::max(loss, 0.0f) >= weight;
    }
    float gainOf(int place, int vertex) const {
        return reinterpret_cast<float const *>(&gains[std::size_t(place) * blocks])[vertex];
    }

private:
    static float laneOf(std::vector<Floats> const &row, int vertex) {
        return reinterpret_cast<float const *>(row.data())[vertex];
    }

    int blocks = 0;
    bool isByCount = false;
    std::vector<Floats> paid, reach, prices; // A lane is a vertex.
    std::vector<Floats> gains;               // Such a row for each label of the view.
    std::vector<Weight> exact;
    std::vector<float> weights, costs;
    std::vector<Floats const *> rows;
};

} // namespace mlclique::plan
