#include "heuristics/label_annealing.hpp"

#include <numeric>

namespace mlclique {

namespace {
// It takes the densest vertices: this many, or three times the degeneracy if that is more.
constexpr int fewestVertices = 512;
// It takes the commonest labels: as many as fit in these bits, within these limits.
constexpr Work bitsForLabels = Work{32} << 23, fewestLabels = 32, mostLabels = 256;

// These were tuned on carrier quotes and the kinship network, for the time to reach the optimum.
constexpr int stepsBeforeRestart = 100; // Steps without a larger clique.
constexpr int oddsAgainstLoss = 3;      // One move in this many is taken though it loses a vertex.
constexpr int entrants = 4;             // The most labels, of every 32, that compete to be bought.
// The tabu search's moves for a set of labels: more if its clique is within a fifteenth of the
// best. A large clique gets as many again for every 128 vertices.
constexpr int shortRun = 50, longRun = 200, near = 15;
} // namespace

LabelAnnealing::LabelAnnealing(Graph const &graph, Price budget,
                               std::vector<Vertex> const &requiredVertices,
                               std::vector<Label> const &startLabels,
                               std::span<Weight const> weights)
    : graph(graph), budget(budget) {
    chooseVertices(requiredVertices);
    if (vertices.empty())
        return;
    if (!weights.empty()) {
        for (Vertex vertex : vertices)
            tabu.weights.push_back(weights[vertex]);
        unit += std::reduce(tabu.weights.begin(), tabu.weights.end()) / std::ssize(vertices);
    }
    loadLabels();
    current.clique = none;
    for (Label label : startLabels) {
        if (auto const at = std::find(labels.begin(), labels.end(), label); at != labels.end()) {
            current.bought.push_back(at - labels.begin());
            current.cost += graph.prices[label];
        }
    }
    judge(current);
    while (current.cost > budget)
        giveUpOne(current, current.bought.size());
    judge(current);
    workLeft = 0;
}

void LabelAnnealing::chooseVertices(std::vector<Vertex> const &requiredVertices) {
    vertices = requiredVertices;
    std::size_t const most = std::max(fewestVertices, 3 * graph.degeneracy());
    for (auto at = graph.order.rbegin(); at != graph.order.rend() && vertices.size() < most; ++at)
        if (std::find(requiredVertices.begin(), requiredVertices.end(), *at) ==
            requiredVertices.end())
            vertices.push_back(*at);
    base = BitMatrix(vertices.size(), vertices.size());
    none = everyone = required = base.emptyRow();
    for (std::size_t index = 0; index < vertices.size(); ++index) {
        everyone.add(index);
        if (index < requiredVertices.size())
            required.add(index);
    }
}

// Makes a matrix for each of the affordable labels that have the most pairs for their price.
void LabelAnnealing::loadLabels() {
    int const count = vertices.size();
    std::vector<int> numbers(graph.vertexCount(), -1);
    for (int number = 0; number < count; ++number)
        numbers[vertices[number]] = number;
    auto const eachPair = [&](auto visit) {
        for (int one = 0; one < count; ++one)
            for (Link link : graph.later[vertices[one]])
                if (numbers[link.to] >= 0)
                    visit(one, numbers[link.to], graph.labels[link.pair]);
    };
    std::vector<int> uses(graph.labelCount());
    eachPair([&](int, int, auto pairLabels) {
        for (Label label : pairLabels)
            if (uses[label]++ == 0 && graph.prices[label] <= budget)
                labels.push_back(label);
    });
    std::stable_sort(labels.begin(), labels.end(), [&](Label one, Label other) {
        return double(uses[one]) / graph.prices[one] > double(uses[other]) / graph.prices[other];
    });
    Work const room = std::clamp(bitsForLabels / count / count, fewestLabels, mostLabels);
    labels.resize(std::min<Work>(labels.size(), room));

    std::vector<int> indexOf(graph.labelCount(), -1);
    for (std::size_t index = 0; index < labels.size(); ++index)
        indexOf[labels[index]] = index;
    matrices.assign(labels.size(), base);
    eachPair([&](int one, int other, auto pairLabels) {
        std::size_t known = 0;
        for (Label label : pairLabels) {
            if (indexOf[label] >= 0) {
                matrices[indexOf[label]][one].add(other);
                ++known;
            }
        }
        if (graph.needsAllLabels ? known == pairLabels.size() : pairLabels.empty())
            base[one].add(other);
        for (int plane = 0; graph.hasChoice && plane + 1 < graph.demandOf(pairLabels); ++plane) {
            if (plane == std::ssize(demanding))
                demanding.emplace_back(count, count);
            demanding[plane][one].add(other);
        }
    });
    base.mirror();
    for (auto *list : {&matrices, &demanding})
        for (BitMatrix &matrix : *list)
            matrix.mirror();
}

void LabelAnnealing::run(Work work) {
    for (workLeft += work; workLeft > 0 && !vertices.empty();)
        step();
}

void LabelAnnealing::step() {
    State next = current;
    if (++stepsSinceGain > stepsBeforeRestart) {
        current = next = {{}, 0, none};
        next.clique.add(random.below(vertices.size()));
        current.score = bestOfRun = std::numeric_limits<Weight>::min() / 2;
    }
    int givenUp = -1;
    if (buyOne(next, budget, -1))
        while (next.cost > budget)
            givenUp = giveUpOne(next, next.bought.size() - 1);
    while (buyOne(next, budget - next.cost, givenUp)) {
    }
    judge(next);
    if (next.score > bestOfRun) {
        bestOfRun = next.score;
        stepsSinceGain = 0;
    }
    // Each vertex that the clique loses makes the move less likely to be taken.
    bool taken = true;
    for (Weight loss = current.score - next.score; loss > 0 && taken; loss -= unit)
        taken = random.below(oddsAgainstLoss) == 0;
    if (taken)
        current = std::move(next);
}

// Of a few random labels, buys the one that links the clique to most vertices. False if none is
// within `mostPrice`.
bool LabelAnnealing::buyOne(State &state, Price mostPrice, int barred) {
    std::vector<bool> isOut(labels.size());
    for (int label : state.bought)
        isOut[label] = true;
    std::vector<int> affordable;
    for (int label = 0; label < std::ssize(labels); ++label)
        if (!isOut[label] && label != barred && graph.prices[labels[label]] <= mostPrice)
            affordable.push_back(label);
    workLeft -= 100 + 3 * labels.size();
    if (affordable.empty())
        return false;
    VertexSet const clique = state.clique | required;
    int winner = -1, most = -1;
    for (int count = 1 + random.below(entrants * (1 + affordable.size() / 32)); count > 0;
         --count) {
        int const label = affordable[random.below(affordable.size())];
        if (int const pairs = unpaidPairsAt(label, clique); pairs > most) {
            most = pairs;
            winner = label;
        }
    }
    state.bought.push_back(winner);
    state.cost += graph.prices[labels[winner]];
    return true;
}

// Of two random labels among the first that were bought, gives up the one that the clique uses
// less for its price.
int LabelAnnealing::giveUpOne(State &state, std::size_t among) {
    VertexSet const clique = state.clique | required;
    auto const worth = [&](int place) {
        int const label = state.bought[place];
        return double(pairsWithin(label, clique)) / graph.prices[labels[label]];
    };
    int const one = random.below(among), other = random.below(among);
    int const place = worth(one) <= worth(other) ? one : other, label = state.bought[place];
    state.bought.erase(state.bought.begin() + place);
    state.cost -= graph.prices[labels[label]];
    return label;
}

int LabelAnnealing::pairsWithin(int label, VertexSet clique) {
    int pairs = 0;
    clique.each([&](int vertex) { pairs += matrices[label][vertex].countIn(rowOf(clique)); });
    workLeft -= 20 + clique.count() * clique.words.size() / 2;
    return pairs;
}

int LabelAnnealing::unpaidPairsAt(int label, VertexSet const &clique) {
    int pairs = 0;
    clique.each([&](int vertex) {
        auto const offered = matrices[label][vertex].words, known = paid[vertex].words;
        for (std::size_t index = 0; index < offered.size(); ++index)
            pairs += std::popcount(offered[index] & ~known[index]);
    });
    workLeft -= 20 + clique.count() * clique.words.size() / 2;
    return pairs;
}

void LabelAnnealing::payPairs(State const &state) {
    paid = base;
    if (!demanding.empty())
        return payDemandingPairs(state);
    std::vector<bool> isBought(labels.size());
    for (int label : state.bought)
        isBought[label] = true;
    Row pairs = paid.all();
    for (std::size_t label = 0; label < labels.size(); ++label) {
        if (isBought[label] == graph.needsAllLabels)
            continue;
        graph.needsAllLabels ? pairs -= matrices[label].all() : pairs |= matrices[label].all();
        workLeft -= pairs.words.size() / 3;
    }
}

// Each label moves its pairs down by one plane, and those in none are then paid for.
void LabelAnnealing::payDemandingPairs(State const &state) {
    auto const pairs = paid.all().words;
    std::vector<BitMatrix> lacking = demanding;
    for (int label : state.bought) {
        auto const offered = matrices[label].all().words;
        auto const firstPlane = lacking[0].all().words;
        for (std::size_t index = 0; index < pairs.size(); ++index)
            pairs[index] |= offered[index] & ~firstPlane[index];
        for (std::size_t plane = 0; plane < lacking.size(); ++plane) {
            bool const isTop = plane + 1 == lacking.size();
            auto const here = lacking[plane].all().words;
            auto const above = isTop ? here : lacking[plane + 1].all().words;
            for (std::size_t index = 0; index < pairs.size(); ++index)
                here[index] &= ~offered[index] | (isTop ? 0 : above[index]);
        }
    }
    workLeft -= pairs.size() * state.bought.size() * (lacking.size() + 1) / 2;
}

void LabelAnnealing::judge(State &state) {
    payPairs(state);
    VertexSet allowed = everyone - required;
    int const requiredCount = required.count();
    Weight requiredWeight = state.score = 0;
    required.each([&](int vertex) {
        requiredWeight += tabu.weightOf(vertex);
        rowOf(allowed) &= paid[vertex];
        state.score -= unit * (requiredCount - 1 - paid[vertex].countIn(rowOf(required)));
    });
    workLeft -= 500;
    if (state.score < 0)
        return;
    workLeft -= tabu.begin(paid, allowed, state.clique);
    // The search goes on for as long as the clique grows, and longer if it is near the best.
    for (state.score = -1; tabu.bestWeight + requiredWeight > state.score;) {
        state.score = tabu.bestWeight + requiredWeight;
        int const moves = state.score + bestWeight / near >= bestWeight ? longRun : shortRun;
        workLeft -= tabu.run(moves * (1 + (tabu.best.count() + requiredCount) / 128));
    }
    state.clique = tabu.best;
    if (state.cost <= budget && state.score >= bestWeight)
        keepIfBest(state);
}

// Leaves out the labels that the clique can do without, the costliest first.
void LabelAnnealing::keepIfBest(State state) {
    VertexSet const clique = state.clique | required;
    std::stable_sort(state.bought.begin(), state.bought.end(), [&](int one, int other) {
        return graph.prices[labels[one]] < graph.prices[labels[other]];
    });
    for (int place = state.bought.size(); place-- > 0;) {
        if (int const label = state.bought[place]; isSpare(label, state, clique)) {
            state.bought.erase(state.bought.begin() + place);
            state.cost -= graph.prices[labels[label]];
        }
    }
    if (state.score == bestWeight && state.cost >= best.cost)
        return;
    bestWeight = state.score;
    best = {verticesIn(clique, vertices), {}, state.cost};
    for (int label : state.bought)
        best.labels.push_back(labels[label]);
}

bool LabelAnnealing::isSpare(int label, State const &state, VertexSet const &clique) {
    VertexSet needing = none;
    clique.each([&](int vertex) {
        if (needing.any())
            return;
        needing = clique;
        rowOf(needing) &= matrices[label][vertex];
        for (int other : state.bought)
            if (other != label && graph.hasChoice && demanding.empty())
                rowOf(needing) -= matrices[other][vertex];
        workLeft -= state.bought.size() * clique.words.size() / 2;
    });
    return !needing.any();
}

} // namespace mlclique
