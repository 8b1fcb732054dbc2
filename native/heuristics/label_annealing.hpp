// A local search over sets of labels, for graphs in which few labels pay for a large clique.
#pragma once

#include "heuristics/clique_tabu.hpp"

namespace mlclique {

// A move buys one label and gives others up until the budget holds. The new set is judged by the
// clique that a short tabu search finds among the pairs that it pays for. A worse set is still
// taken now and then, as in simulated annealing. Of a sparse graph, only the densest part is used.
class LabelAnnealing {
public:
    // Every linked vertex of the graph must be linked to all of `required`. With `weights`, by
    // vertex, it looks for the heaviest clique.
    LabelAnnealing(Graph const &graph, Price budget, std::vector<Vertex> const &required,
                   std::vector<Label> const &startLabels, std::span<Weight const> weights);

    void run(Work work);

    Solution best;

private:
    struct State {
        std::vector<int> bought; // Indices into `labels`.
        Price cost = 0;
        VertexSet clique; // Without the required vertices.
        Weight score = 0; // Its weight, or minus the unpaid pairs of required vertices.
    };

    void chooseVertices(std::vector<Vertex> const &requiredVertices);
    void loadLabels();
    void step();
    bool buyOne(State &state, Price mostPrice, int barred);
    int giveUpOne(State &state, std::size_t among);
    int pairsWithin(int label, VertexSet clique);
    int unpaidPairsAt(int label, VertexSet const &clique);
    void payPairs(State const &state);
    void payDemandingPairs(State const &state);
    void judge(State &state);
    void keepIfBest(State state);
    bool isSpare(int label, State const &state, VertexSet const &clique);

    Graph const &graph;
    Price budget;
    Random random;
    CliqueTabu tabu{random};

    std::vector<Vertex> vertices;
    VertexSet none, everyone, required;
    std::vector<Label> labels;
    std::vector<BitMatrix> matrices; // By index into `labels`.
    BitMatrix base; // With `any`, the free pairs. With `all`, the pairs that `labels` can pay for.
    std::vector<BitMatrix> demanding; // Plane i has the pairs that need more than i + 1 labels.
    BitMatrix paid;                   // By the state that was judged last.

    State current;
    Weight unit = 1; // The mean weight. An unpaid pair counts for as much.
    Weight bestWeight = 0, bestOfRun = 0;
    int stepsSinceGain = 0;
    Work workLeft = 0;
};

} // namespace mlclique
