// A question in full: the weights, the quotes, the quotas and the caps that go with a graph.
#pragma once

#include "core/graph.hpp"

#include <limits>

namespace mlclique::plan {

// No bill is so high, and a few times this still fits in a `Price`.
constexpr Price unlimited = Price{1} << 60;

// A label's price for linking one pair. A negative label needs no buying.
struct Quote {
    Label label;
    Price price;
};

// A clique holds from `least` to `most` of the vertices that list this quota.
struct Quota {
    int least, most;
    // No two regions share a vertex, so their limits add up. Other quotas are checked one by one.
    bool isRegion = false;
};

// It is constant, and shared by all threads. The graph gives the pairs and the labels' costs.
struct Terms {
    // How many of its quotes a pair takes.
    int demandOf(Pair pair) const { return perPair > 0 ? perPair : quotes[pair].size(); }

    Graph const &graph;
    Lists<Quote> quotes; // By pair, the cheapest first.
    int perPair;         // 0 where a pair takes all its quotes.
    std::vector<Weight> weights;
    Price feeUnit; // What a unit of a label's cost adds to the bill.
    int maxLabels, maxSize;
    std::vector<Vertex> required;
    std::vector<Quota> quotas;
    Lists<int> quotasOf; // By vertex.

    // These follow from the above; see `complete`.
    std::vector<int> regionOf = {}; // By vertex: a quota, or -1.
    Price dearestPair = 0;
    bool hasEqualWeights = true;
    bool takesOneQuote = true; // Every pair does.
};

// Checks terms that came from Python, sorts the quotes, and works out the fields that follow.
void complete(Terms &terms);

} // namespace mlclique::plan
