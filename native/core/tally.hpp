// A tally of the pairs that each label serves, and two fractional knapsack bounds on it.
#pragma once

#include "core/graph.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace mlclique {

// Rounding always errs by this much to the safe side.
inline constexpr double tolerance = 1e-7;

// The pairs are usually those of one vertex. A pair that is paid for already counts as free.
class Tally {
public:
    explicit Tally(Graph const &graph) : graph(graph), served(graph.labelCount()) {}

    void clear() {
        for (Label label : seen)
            served[label] = 0;
        seen.clear();
        free = 0;
    }

    void addFree() { ++free; }

    void add(Label label, double share) {
        if (served[label] == 0)
            seen.push_back(label);
        served[label] += share;
    }

    // A pair that needs k labels gives each a k-th, so the labels bought sum to 1 if it is paid.
    void addPair(std::span<Label const> labels) {
        if (labels.size() <= 1)
            return labels.empty() ? addFree() : add(labels[0], 1);
        double const share = 1.0 / graph.demandOf(labels);
        for (Label label : labels)
            add(label, share);
    }

    std::span<Label const> labels() const { return seen; }
    double servedBy(Label label) const { return served[label]; }

    // The paper's delta: no labels within `budget` serve more pairs.
    double mostPairs(Price budget) {
        double pairs = free + tolerance;
        if (budget <= 0) // Another thread may have lowered it just now.
            return pairs;
        if (!graph.unitPrices)
            std::sort(seen.begin(), seen.end(), Better{*this});
        else if (budget < std::ssize(seen))
            std::nth_element(seen.begin(), seen.begin() + budget - 1, seen.end(),
                             [&](Label one, Label other) { return served[one] > served[other]; });
        Price left = budget;
        for (Label label : seen) {
            Price const price = graph.prices[label];
            if (price > budget)
                continue;
            if (price >= left)
                return pairs + served[label] * left / price;
            pairs += served[label];
            left -= price;
        }
        return pairs;
    }

    // The paper's ell: no labels that serve `pairs` pairs are cheaper.
    Price leastPrice(int pairs) {
        double missing = pairs - free - tolerance;
        Price total = 0;
        // The first few labels mostly do, so a heap is quicker than sorting them all.
        auto const worse = [&](Label one, Label other) { return Better{*this}(other, one); };
        std::make_heap(seen.begin(), seen.end(), worse);
        for (auto end = seen.end(); end != seen.begin() && missing > 0 && total <= unreachable;
             --end) {
            std::pop_heap(seen.begin(), end, worse);
            Label const label = end[-1];
            total += std::ceil(graph.prices[label] * std::min(1.0, missing / served[label]));
            missing -= served[label];
        }
        return missing <= 0 ? total : unreachable;
    }

    static constexpr Price unreachable = std::numeric_limits<Price>::max() / 2;

private:
    struct Better {
        Tally const &tally;
        double worth(Label label) const {
            double const served = tally.served[label];
            return tally.graph.unitPrices ? served : served / tally.graph.prices[label];
        }
        bool operator()(Label one, Label other) const { return worth(one) > worth(other); }
    };

    Graph const &graph;
    std::vector<double> served;
    std::vector<Label> seen;
    int free = 0;
};

} // namespace mlclique
