#include "search/forecast.hpp"

namespace mlclique {

namespace {

// These were fitted to the times that both ways of branching take on some 170 questions: carrier
// quotes, real multiplex and contact networks, and DIMACS graphs with random labels.
//
// Whatever the labels, the bounds seldom end a branch on vertices before this part of the clique.
constexpr double unprunedDepth = 0.7;
// A set of labels takes this many times the work of a clique, for each cell of the matrix.
constexpr double workPerCell = 3;
// Where pairs offer a choice, a clique counts this many times. It is searched outside the kernels,
// and a vertex that joins it commits next to none of the budget.
constexpr double choicePenalty = 200'000;

constexpr int samplePairs = 600;

// The cliques of a random graph, up to a depth. Colouring spares about half at each step.
double cliques(int count, double density, int depth) {
    double ofSize = 1, total = 1, linkedToAll = 1;
    for (int size = 0; size < std::min(depth, count); ++size, linkedToAll *= density)
        total += ofSize *= linkedToAll * (count - size) / (size + 1) / 2;
    return total;
}

} // namespace

bool Forecast::favoursLabels(VertexSet const &candidates) {
    int const count = candidates.count(), need = path.need();
    double const vertices = count + members.size();
    double const perLabelSet = workPerCell * vertices * vertices;
    double links = 0;
    candidates.each([&](int vertex) { links += subgraph.rows[vertex].countIn(candidates); });
    double const density = links / std::max(1.0, count * (count - 1.0));
    // Most subproblems of a sparse graph are too small to be worth a look at their labels.
    if (!path.graph.hasChoice && cliques(count, density, need) <= perLabelSet)
        return false;
    sample(candidates);
    int const depth = std::max<int>(depthToSpend(), unprunedDepth * need);
    return labelSets() * perLabelSet <
           cliques(count, density * pairs / std::max(linkedPairs, 1.0), depth) *
               (sawChoice ? choicePenalty : 1);
}

// Tallies the pairs of some evenly spread vertices, members and candidates alike.
void Forecast::sample(VertexSet vertices) {
    tally.clear();
    pairs = linkedPairs = 0;
    sawChoice = false;
    for (int member : members)
        vertices.add(member);
    int const count = vertices.count();
    // A vertex often has a few labels of its own, so even a large subproblem needs several.
    int const stride = std::max(1, count / std::max(8, samplePairs / std::max(count, 1)));
    int index = 0;
    vertices.each([&](int vertex) {
        if (index++ % stride == 0)
            subgraph.rows[vertex].eachIn(vertices,
                                         [&](int other) { add(subgraph.labels(vertex, other)); });
    });
    path.charge(1000 + 10 * linkedPairs);
}

void Forecast::add(std::span<Label const> labels) {
    ++linkedPairs;
    auto const isOpen = [&](Label label) { return path.canBuy(label); };
    auto const open = std::count_if(labels.begin(), labels.end(), isOpen);
    auto const bought = std::count_if(labels.begin(), labels.end(), [&](Label label) {
        return path.stateOf(label) == LabelState::bought;
    });
    int const needed = path.graph.demandOf(labels);
    if (bought + open < needed)
        return;
    ++pairs;
    if (bought >= needed)
        return tally.addFree();
    sawChoice |= bought + open > needed;
    for (Label label : labels)
        if (isOpen(label))
            tally.add(label, 1.0 / open);
}

// The ways to spend the slack: a binomial coefficient. The reach bound dismisses rare labels
// together, so each label counts by the square root of its pairs. Labels that are all alike then
// count as their number.
double Forecast::labelSets() const {
    double served = 0, roots = 0, prices = 0;
    for (Label label : tally.labels()) {
        served += tally.servedBy(label);
        roots += std::sqrt(tally.servedBy(label));
        prices += tally.servedBy(label) * path.graph.prices[label];
    }
    if (served == 0)
        return 1;
    double const labels = roots * roots / served, affordable = path.slack() * served / prices;
    // Choosing the labels to buy is as hard as choosing those to leave out.
    double const chosen = std::min({affordable, tally.labels().size() - affordable, labels / 2});
    double sets = 1;
    for (int index = 0; index < chosen && std::isfinite(sets); ++index)
        sets *= std::pow((labels - index) / (index + 1), std::min(1.0, chosen - index));
    return sets;
}

// How many vertices can join before the slack is expected to be spent. Beyond 20, the count of
// cliques is so large that more would decide nothing.
int Forecast::depthToSpend() const {
    int added = 0;
    for (double newPairs = 0;
         added < std::min(path.need(), 20) && priceOfPairs(newPairs) <= path.slack(); ++added)
        newPairs += path.memberCount() + added + 0.5;
    return added;
}

// What that many pairs, drawn at random, are expected to cost.
double Forecast::priceOfPairs(double count) const {
    double price = 0;
    for (Label label : tally.labels()) {
        double const expected = count * tally.servedBy(label) / pairs;
        price += path.graph.prices[label] * (1 - std::exp(-expected));
    }
    return price;
}

} // namespace mlclique
