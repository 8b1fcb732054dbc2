#include "search/cover_bound.hpp"

#include <cmath>
#include <limits>

namespace mlclique {

namespace {
// The offers carry over from one subproblem to the next, so a few steps are enough. Twice as many
// spare a tenth of the subproblems, and take longer in all.
constexpr int mostSteps = 20;
constexpr int patience = 3; // This many steps without a better bound are a stall.
} // namespace

CoverBound::Outcome CoverBound::tighten(std::vector<std::span<Label const>> const &pairs) {
    Price const slack = path.slack();
    load(pairs, slack);
    // Doubles err by far less than this margin, even over a million terms.
    double const limit = slack + 1e-9 * slack + 1e-6;
    // Each step aims a little past the slack, and is halved whenever progress stalls.
    double const aim = 1.05 * slack + 1;
    double best = -std::numeric_limits<double>::infinity(), boldness = 1;
    for (int steps = 0, stalled = 0; steps < mostSteps && best <= limit; ++steps) {
        double const bound = evaluate();
        if (bound > best) {
            best = bound;
            bestOffers = offers;
            stalled = 0;
        } else if (++stalled % patience == 0) {
            boldness /= 2;
        }
        if (!step(boldness * (aim - bound)))
            break;
    }
    offers = bestOffers;
    for (std::size_t pair = 0; pair < pairs.size(); ++pair)
        lastOffers[pairs[pair].data() - path.graph.labels.items.data()] = offers[pair];
    if (best > limit)
        return Outcome::infeasible;

    // The relaxation buys just the labels whose load is over their price. Going against that
    // raises the bound by the difference between the two.
    evaluate();
    auto const decided = path.decisions();
    for (std::size_t index = 0; index < labels.size(); ++index) {
        if (best + loads[index] - prices[index] > limit)
            path.buy(labels[index]);
        else if (best + prices[index] - loads[index] > limit)
            path.forbid(labels[index]);
    }
    return path.decisions() > decided ? Outcome::labelsDecided : Outcome::unchanged;
}

void CoverBound::load(std::vector<std::span<Label const>> const &pairs, Price slack) {
    Graph const &graph = path.graph;
    lastOffers.resize(graph.labels.items.size());
    numbers.resize(graph.labelCount(), -1);
    for (Label label : labels)
        numbers[label] = -1;
    labels.clear();
    prices.clear();
    offers.clear();
    demands.clear();
    options.starts.assign(1, 0);
    options.items.clear();
    for (auto pair : pairs) {
        for (Label label : pair) {
            if (path.stateOf(label) != LabelState::open || graph.prices[label] > slack)
                continue;
            if (numbers[label] < 0) {
                numbers[label] = labels.size();
                labels.push_back(label);
                prices.push_back(graph.prices[label]);
            }
            options.items.push_back(numbers[label]);
        }
        options.starts.push_back(options.items.size());
        demands.push_back(path.missing(pair));
        offers.push_back(lastOffers[pair.data() - graph.labels.items.data()]);
    }
    slopes.resize(offers.size());
}

// Works out the loads, and returns the bound that the offers give.
double CoverBound::evaluate() {
    path.charge(50 + 3 * options.items.size());
    loads.assign(labels.size(), 0);
    double bound = 0;
    for (std::size_t pair = 0; pair < offers.size(); ++pair) {
        if (offers[pair] == 0)
            continue;
        bound += demands[pair] * offers[pair];
        for (int option : options[pair])
            loads[option] += offers[pair];
    }
    for (std::size_t index = 0; index < labels.size(); ++index)
        bound -= std::max(0.0, loads[index] - prices[index]);
    return bound;
}

// Raises the offers of the pairs that the relaxation leaves short, and lowers those of the pairs
// that it serves too often, so as to gain `length`. False if the offers are the best already.
bool CoverBound::step(double length) {
    double norm = 0;
    for (std::size_t pair = 0; pair < offers.size(); ++pair) {
        int slope = demands[pair];
        for (int option : options[pair])
            slope -= loads[option] > prices[option];
        slopes[pair] = slope < 0 && offers[pair] == 0 ? 0 : slope;
        norm += slopes[pair] * slopes[pair];
    }
    if (norm == 0)
        return false;
    double const factor = length / norm;
    for (std::size_t pair = 0; pair < offers.size(); ++pair)
        offers[pair] = std::max(0.0, offers[pair] + factor * slopes[pair]);
    return true;
}

} // namespace mlclique
