// The reach bound: how many neighbours the slack can buy each vertex, for 16 vertices at once.
#pragma once

#include "kernels/label/matrix.hpp"

namespace mlclique {

// A vertex of a clique of `size` has size - 1 neighbours in it. Its deficit is how many of those
// it lacks among its paid ones. The labels that are still bought must make that up, and their
// prices must fit in the slack: a knapsack for each vertex.
//
// Sorting for a knapsack does not vectorise, so this uses its Lagrangian dual. Take any `value`
// of the whole slack, in neighbours, and charge each label its fraction of that value. No choice
// of labels gains more than the value, plus what each label gains beyond its charge. Every value
// gives a true bound, and the best one gives that of the fractional knapsack.
class ReachBound {
public:
    // Weighs the open labels, which must all be affordable. Returns the vertices that can't reach.
    VertexSet const &weigh(LabelMatrices const &matrices, LabelLevel const &level, int size,
                           Price slack, Work &work);

    // The vertices that, as of the last `weigh`, can still reach if the label at this index of the
    // level's open list is bought.
    VertexSet const &reachingWith(int index) const { return reaching[index]; }

private:
    void setFractions(LabelMatrices const &matrices, LabelLevel const &level, Price slack);
    Shorts bestValue(Shorts deficit) const;

    int labels = 0;
    Tiles fractions; // By open label: its price over the slack, in 65,536ths, in every lane.
    Tiles gains;     // By open label, for the block in hand: its gains, cut to the deficit.
    std::vector<VertexSet> reaching; // By open label.
    VertexSet failing;
};

} // namespace mlclique
